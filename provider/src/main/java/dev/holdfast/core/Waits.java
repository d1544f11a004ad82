package dev.holdfast.core;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Who waits for whom, across all caches. A thread enters its wait here before it parks, unless the
 * chain of owners leads back to itself, so the thread that would close a cycle fails at once.
 */
final class Waits {
  static final String OWN_KEY =
      "this thread has already claimed the key: a loader, writer, processor or listener may not"
          + " load or write its own key";
  private static final String CYCLE =
      "waiting for the key would deadlock: the thread that has claimed it is waiting, in a cycle,"
          + " for a key that this thread has claimed; use keys in one order";

  private static final int SPINS = 128;

  /** How often a waiter looks for a reservation that was lost to the garbage collector. */
  private static final long SLICE = TimeUnit.MILLISECONDS.toNanos(500);

  /** Guarded by itself; nobody parks while holding it. */
  private static final Map<Thread, Pending<?>> WAITING = new HashMap<>();

  private Waits() {}

  /** Waits until the work is done; an interrupt is kept, and reported as a failure. */
  static void await(Pending<?> work, Core<?, ?> core) {
    try {
      await(work, core, Clock.NEVER);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw core.failure("interrupted while waiting for another thread's work on the key", e);
    }
  }

  /** Waits until the work is done, and returns true, or until the time is up. */
  static boolean await(Pending<?> work, Core<?, ?> core, long nanos) throws InterruptedException {
    for (int spin = 0; spin < SPINS && !work.isDone() && !work.isMine(); spin++) {
      Thread.onSpinWait();
    }
    for (long left = nanos; left > 0 && !work.isDone(); left -= SLICE) {
      String obstacle = enter(work);
      if (obstacle != null) {
        throw core.failure(obstacle, null);
      }
      try {
        if (work.awaitDone(Math.min(left, SLICE))) {
          return true;
        }
      } finally {
        synchronized (WAITING) {
          WAITING.remove(Thread.currentThread());
        }
      }
      core.upkeep.whileWaiting();
    }
    return work.isDone();
  }

  private static @Nullable String enter(Pending<?> work) {
    synchronized (WAITING) {
      if (leadsHere(work)) {
        return work.isMine() ? OWN_KEY : CYCLE;
      }
      WAITING.put(Thread.currentThread(), work);
      return null;
    }
  }

  /** Returns whether some thread that passes the test is waiting, in the end, for this one. */
  static boolean holdsUp(Predicate<Thread> test) {
    synchronized (WAITING) {
      return WAITING.entrySet().stream()
          .anyMatch(wait -> test.test(wait.getKey()) && leadsHere(wait.getValue()));
    }
  }

  private static boolean leadsHere(Pending<?> start) {
    Pending<?> work = start;
    for (int steps = WAITING.size(); steps >= 0 && work != null && !work.isDone(); steps--) {
      if (work.isMine()) {
        return true;
      }
      work = WAITING.get(work.owner);
    }
    return false;
  }
}
