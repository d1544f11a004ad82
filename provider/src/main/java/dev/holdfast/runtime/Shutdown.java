package dev.holdfast.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Winds down the background work of any number of caches under one deadline of ten seconds. Work
 * that makes no progress for a second is given up sooner.
 */
public final class Shutdown {
  private static final long STEP = TimeUnit.SECONDS.toNanos(1);

  /** One more is kept for interrupted threads to end in. */
  private static final int STEPS = 9;

  /** Threads that run one cache's user code. */
  public interface Work {
    /** Says that the cache has closed. It does not wait. */
    void stop();

    /** Waits until a moment of {@link System#nanoTime} at most; true if no other thread works. */
    boolean awaitEnd(long deadline);

    /** Returns a number that changes while the work moves on. */
    long progress();

    /** Interrupts what still runs. */
    void abandon();
  }

  private Shutdown() {}

  public static void finish(List<? extends Work> all) {
    all.forEach(Work::stop);
    List<Work> busy = new ArrayList<>(all);
    List<Work> abandoned = new ArrayList<>();
    for (int step = 1; !busy.isEmpty(); step++) {
      long[] before = busy.stream().mapToLong(Work::progress).toArray();
      long deadline = System.nanoTime() + STEP;
      List<Work> moving = new ArrayList<>();
      for (int i = 0; i < before.length; i++) {
        Work work = busy.get(i);
        if (work.awaitEnd(deadline)) {
          continue;
        }
        if (step < STEPS && work.progress() != before[i]) {
          moving.add(work);
        } else {
          work.abandon();
          abandoned.add(work);
        }
      }
      busy = moving;
    }
    long deadline = System.nanoTime() + STEP;
    abandoned.forEach(work -> work.awaitEnd(deadline));
  }
}
