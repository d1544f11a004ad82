package dev.holdfast.core;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;

/**
 * A segment's write lock: one compare-and-set to take and one plain store to give back. It guards a
 * few dozen instructions and no user code but {@code equals}, so waiters spin, then yield, then nap
 * rather than queue. It is not reentrant.
 */
final class SegmentLock {
  private static final VarHandle HELD =
      Fields.handle(MethodHandles.lookup(), "held", boolean.class);
  private static final int SPINS = 128;
  private static final int YIELDS = 16;
  private static final long NAP_NANOS = 20_000;

  volatile boolean held;

  boolean tryLock() {
    return !held && HELD.compareAndSet(this, false, true);
  }

  void lock() {
    if (!HELD.compareAndSet(this, false, true)) {
      lockWithin(Integer.MAX_VALUE);
    }
  }

  /** Waits a few milliseconds at most, for a thread that has other duties. */
  boolean lockSoon() {
    return lockWithin(SPINS + YIELDS + 64);
  }

  private boolean lockWithin(int attempts) {
    for (int attempt = 0; !tryLock(); attempt = Math.min(attempt + 1, Integer.MAX_VALUE - 1)) {
      if (attempt == attempts) {
        return false;
      }
      backOff(attempt);
    }
    return true;
  }

  void unlock() {
    HELD.setRelease(this, false);
  }

  @SuppressWarnings("ThreadPriorityCheck") // The holder may be waiting for this very core.
  static void backOff(int attempt) {
    if (attempt < SPINS) {
      Thread.onSpinWait();
    } else if (attempt < SPINS + YIELDS) {
      Thread.yield();
    } else {
      LockSupport.parkNanos(NAP_NANOS);
    }
  }
}
