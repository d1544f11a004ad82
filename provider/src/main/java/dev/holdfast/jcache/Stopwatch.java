package dev.holdfast.jcache;

/** The mean time of one kind of call, from a sample: reading the clock costs more than a hit. */
public final class Stopwatch {
  /** What {@link #start} returns for a call that is not timed. */
  private static final long UNTIMED = 0;

  private static final int ONE_IN = 1024;
  private static final float NANOS_PER_MICRO = 1000;

  /** Whether the next call is timed. Races only change which calls those are. */
  private boolean due;

  private long samples;
  private long nanos;

  Stopwatch() {}

  boolean isDue() {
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
    if ((count & (ONE_IN - 1)) == 0) {
      due = true;
    }
  }

  void sampleNext(boolean sample) {
    due = sample;
  }

  private synchronized void record(long elapsed) {
    samples++;
    nanos += elapsed;
  }

  synchronized void clear() {
    samples = 0;
    nanos = 0;
  }

  synchronized float meanMicros() {
    return samples == 0 ? 0 : (float) nanos / (float) samples / NANOS_PER_MICRO;
  }
}
