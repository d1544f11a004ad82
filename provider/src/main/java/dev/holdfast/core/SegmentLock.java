package dev.holdfast.core;

import dev.holdfast.core.policy.Policy;
import dev.holdfast.runtime.Backoff;
import dev.holdfast.runtime.Fields;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

/**
 * A segment's write lock: one compare-and-set to take, and one plain store to give back. It guards
 * a few dozen instructions, so a waiter spins and yields before it joins the line. The first in
 * line keeps looking, so unlocking has nobody to wake. It is not reentrant.
 *
 * <p>When the segments are regrouped, the old locks are <em>retired</em>: whoever gets one must let
 * go of it and look for the new segment.
 */
final class SegmentLock implements Policy.Guard {
  private static final VarHandle HELD =
      Fields.handle(MethodHandles.lookup(), "held", boolean.class);
  private static final long SOON = TimeUnit.MILLISECONDS.toNanos(5);
  private static final long PATIENCE = TimeUnit.MILLISECONDS.toNanos(50);

  // Guarded by the lock itself.
  boolean retired;
  int contentions;

  /** Held by the first in line. */
  final ReentrantLock line = new ReentrantLock(/* fair= */ true);

  private volatile boolean held;

  void lock() {
    if (!HELD.compareAndSet(this, false, true)) {
      contend();
    }
  }

  private void contend() {
    for (int attempt = 0; !take(); attempt++) {
      if (attempt == Backoff.BEFORE_NAPS) {
        lockInTurn();
        break;
      }
      Backoff.pause(attempt);
    }
    contentions++;
  }

  /**
   * Locks after those who are in line, as a thread should that comes back for batch after batch.
   */
  void lockInTurn() {
    while (!lockWithin(PATIENCE, Long.MAX_VALUE)) {
      // Back to the line.
    }
  }

  /** Like {@link #lockInTurn} for a thread with other duties; false if that takes too long. */
  boolean lockSoon() {
    return lockWithin(SOON, SOON);
  }

  /** Whoever tires of the line has a look: its first may be a virtual thread without a carrier. */
  private boolean lockWithin(long nanosInLine, long nanosAsFirst) {
    if (!line.isLocked() && take()) {
      return true;
    }
    boolean interrupted = Thread.interrupted();
    try {
      if (!line.tryLock(nanosInLine, TimeUnit.NANOSECONDS)) {
        return take();
      }
      try {
        return takeWithin(nanosAsFirst);
      } finally {
        line.unlock();
      }
    } catch (InterruptedException e) {
      interrupted = true;
      return take();
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private boolean takeWithin(long nanos) {
    long began = System.nanoTime();
    for (int attempt = 0; !take(); attempt = Math.min(attempt + 1, Backoff.BEFORE_NAPS)) {
      if (attempt == Backoff.BEFORE_NAPS && System.nanoTime() - began > nanos) {
        return false;
      }
      Backoff.pause(attempt);
    }
    return true;
  }

  private boolean take() {
    return !held && HELD.compareAndSet(this, false, true);
  }

  /** Locks if that takes no wait and the lock is not retired. */
  @Override
  public boolean tryLock() {
    return take() && keepIfCurrent();
  }

  /** If this is so, all that was done under the lock until now is visible to the caller. */
  boolean isFreeAndCurrent() {
    return !held && !retired;
  }

  /** Having locked, returns true, or unlocks and returns false if the lock is retired. */
  boolean keepIfCurrent() {
    if (retired) {
      unlock();
      return false;
    }
    return true;
  }

  @Override
  public void unlock() {
    HELD.setRelease(this, false);
  }
}
