package dev.holdfast.runtime;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Who waits for whom, across all caches. A thread enters its wait here before it parks, unless the
 * chain of blockers leads back to itself, so the thread that would close a cycle fails at once.
 */
public final class Waits {
  private static final String OWN_KEY =
      "this thread has already claimed the key: a loader, writer, processor or listener may not"
          + " load or write its own key";
  private static final String CYCLE =
      "waiting for the key would deadlock: the thread that has claimed it is waiting, in a cycle,"
          + " for a key that this thread has claimed; use keys in one order";
  private static final long DUTY_PERIOD = TimeUnit.MILLISECONDS.toNanos(500);

  /** Guarded by itself; nobody parks while holding it. */
  private static final Map<Thread, Latch> WAITING = new HashMap<>();

  private final Lifetime lifetime;
  private final @Nullable Runnable duty;

  /** Takes what a waiter is to do now and then, if anything. */
  public Waits(Lifetime lifetime, @Nullable Runnable duty) {
    this.lifetime = lifetime;
    this.duty = duty;
  }

  /** Waits until the latch opens; an interrupt is kept, and reported as a failure. */
  public void await(Latch latch) {
    try {
      await(latch, Long.MAX_VALUE);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw lifetime.failure("interrupted while waiting for another thread's work on the key", e);
    }
  }

  /** Waits until the latch opens, and returns true, or until the time is up. */
  public boolean await(Latch latch, long nanos) throws InterruptedException {
    for (int spin = 0; spin < Backoff.SPINS && !latch.isOpen(); spin++) {
      Thread.onSpinWait();
    }
    long slice = duty == null ? Long.MAX_VALUE : DUTY_PERIOD;
    for (long left = nanos; left > 0 && !latch.isOpen(); left -= slice) {
      if (!park(latch, Math.min(left, slice)) && duty != null) {
        duty.run();
      }
    }
    return latch.isOpen();
  }

  /** Returns the failure of a thread that wants a key which it holds itself. */
  public RuntimeException ownKey() {
    return lifetime.failure(OWN_KEY, null);
  }

  private boolean park(Latch latch, long nanos) throws InterruptedException {
    Thread self = Thread.currentThread();
    if (!enter(self, latch)) {
      throw latch.blocker() == self ? ownKey() : lifetime.failure(CYCLE, null);
    }
    try {
      return latch.await(nanos);
    } finally {
      synchronized (WAITING) {
        WAITING.remove(self);
      }
    }
  }

  private static boolean enter(Thread self, Latch latch) {
    synchronized (WAITING) {
      if (leadsHere(latch)) {
        return false;
      }
      WAITING.put(self, latch);
      return true;
    }
  }

  /** Returns whether one of the threads is waiting, in the end, for this one. */
  static boolean holdsUp(List<Thread> threads) {
    synchronized (WAITING) {
      return threads.stream().anyMatch(thread -> leadsHere(WAITING.get(thread)));
    }
  }

  private static boolean leadsHere(@Nullable Latch start) {
    Latch latch = start;
    for (int steps = WAITING.size(); steps >= 0 && latch != null; steps--) {
      Thread blocker = latch.blocker();
      if (blocker == Thread.currentThread()) {
        return true;
      }
      latch = WAITING.get(blocker);
    }
    return false;
  }
}
