package dev.holdfast.runtime;

import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Nanoseconds that count the time for which the process was frozen. A host that suspends a machine,
 * or restores it from a snapshot, may stop the monotonic clock with it. The wall clock is put right
 * afterwards, so whatever that gains on the monotonic one is taken for a freeze. Time never runs
 * back.
 */
public final class FreezeAwareTime implements LongSupplier {
  /** More than the coarsest wall clock's step. Lesser gains add up until they count. */
  private static final long TOLERANCE = TimeUnit.MILLISECONDS.toNanos(50);

  private final LongSupplier nanoTime;
  private final LongSupplier wallMillis;

  /** The wall clock less the monotonic one. Written under this, and after {@link #frozen}. */
  private volatile long gap;

  private volatile long frozen;

  FreezeAwareTime(LongSupplier nanoTime, LongSupplier wallMillis) {
    this.nanoTime = nanoTime;
    this.wallMillis = wallMillis;
    this.gap = measureGap();
  }

  public static FreezeAwareTime ofSystem() {
    return new FreezeAwareTime(System::nanoTime, System::currentTimeMillis);
  }

  @Override
  public long getAsLong() {
    long now = nanoTime.getAsLong();
    return now + frozenBy(now);
  }

  /** Returns how long the monotonic clock has stood still so far, given a reading of it. */
  public long frozenBy(long now) {
    if (Math.abs(wall() - now - gap) > TOLERANCE) {
      catchUp();
    }
    return frozen;
  }

  private synchronized void catchUp() {
    long measured = measureGap();
    if (Math.abs(measured - gap) > TOLERANCE) {
      frozen += Math.max(0, measured - gap);
      gap = measured;
    }
  }

  /** A pause between two readings would look like a change of the wall clock. */
  private long measureGap() {
    while (true) {
      long before = nanoTime.getAsLong();
      long wall = wall();
      if (nanoTime.getAsLong() - before < TOLERANCE / 10) {
        return wall - before;
      }
    }
  }

  private long wall() {
    return TimeUnit.MILLISECONDS.toNanos(wallMillis.getAsLong());
  }
}
