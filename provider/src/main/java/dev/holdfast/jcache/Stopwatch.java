package dev.holdfast.jcache;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * The mean time of one kind of call, from a sample: reading the clock costs more than a hit.
 *
 * <p>The first calls load classes and take a thousand times as long as the rest. So the first
 * samples, which are taken at doubling intervals, count only by their median.
 */
public final class Stopwatch {
  /** What {@link #start} returns for a call that is not timed. */
  private static final long UNTIMED = 0;

  private static final int ONE_IN = 1024;
  private static final int EARLY_SAMPLES = 11;
  private static final float NANOS_PER_MICRO = 1000;

  /** Whether the next call is timed. Races only change which calls those are. */
  private boolean due;

  // Guarded by this.
  private final List<Long> early = new ArrayList<>();
  private long laterSamples;
  private long laterNanos;

  Stopwatch() {}

  /** Returns whether {@link #start} would time the next call. */
  public boolean isDue() {
    return due;
  }

  public long start() {
    if (!due) {
      return UNTIMED;
    }
    due = false;
    return System.nanoTime();
  }

  public void stop(long started) {
    if (started != UNTIMED) {
      record(System.nanoTime() - started);
    }
  }

  /** Hears how many such calls this thread has counted. */
  void counted(long count) {
    if ((count & (count < ONE_IN ? count - 1 : ONE_IN - 1)) == 0) {
      due = true;
    }
  }

  void sampleNext(boolean sample) {
    due = sample;
  }

  synchronized void record(long elapsed) {
    if (early.size() < EARLY_SAMPLES) {
      early.add(elapsed);
      Collections.sort(early);
    } else {
      laterSamples++;
      laterNanos += elapsed;
    }
  }

  synchronized void clear() {
    early.clear();
    laterSamples = 0;
    laterNanos = 0;
  }

  synchronized float meanMicros() {
    if (early.isEmpty()) {
      return 0;
    }
    long median = early.get((early.size() - 1) / 2);
    return (float) (median + laterNanos) / (float) (1 + laterSamples) / NANOS_PER_MICRO;
  }
}
