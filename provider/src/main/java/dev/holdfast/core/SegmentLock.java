package dev.holdfast.core;

import dev.holdfast.core.policy.Policy;
import dev.holdfast.runtime.Backoff;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;

/**
 * A segment's write lock. It guards a few dozen instructions, so a waiter spins before it queues.
 * It is not reentrant. Unlocking is a volatile write, which orders a change before its thread's
 * next read.
 *
 * <p>When the segments are regrouped, the old locks are <em>retired</em>: whoever gets one must let
 * go of it and look for the new segment.
 */
@SuppressWarnings("serial") // Only its superclass is meant to be serialized.
final class SegmentLock extends AbstractQueuedSynchronizer implements Policy.Guard {
  private static final int BARGING = 0;
  private static final int IN_TURN = 1;
  private static final long SOON = TimeUnit.MILLISECONDS.toNanos(5);

  // Guarded by the lock itself.
  boolean retired;
  int contentions;

  @Override
  protected boolean tryAcquire(int manner) {
    return getState() == 0
        && (manner == BARGING || !hasQueuedPredecessors())
        && compareAndSetState(0, 1);
  }

  @Override
  protected boolean tryRelease(int unused) {
    setState(0);
    return true;
  }

  void lock() {
    if (!compareAndSetState(0, 1)) {
      contend();
    }
  }

  private void contend() {
    int spins = 0;
    while (spins < Backoff.SPINS && !tryAcquire(BARGING)) {
      Thread.onSpinWait();
      spins++;
    }
    if (spins == Backoff.SPINS) {
      acquire(BARGING);
    }
    contentions++;
  }

  /** Locks after those who wait, for a thread that will be back at once for another batch. */
  void lockInTurn() {
    acquire(IN_TURN);
  }

  /** Like {@link #lockInTurn} for a thread with other duties; false if that takes too long. */
  boolean lockSoon() {
    try {
      return tryAcquire(IN_TURN) || tryAcquireNanos(IN_TURN, SOON);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  /** Locks if that takes no wait and the lock is not retired. */
  @Override
  public boolean tryLock() {
    return tryAcquire(BARGING) && keepIfCurrent();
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
    release(0);
  }
}
