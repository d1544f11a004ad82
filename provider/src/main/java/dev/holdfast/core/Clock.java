package dev.holdfast.core;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A cache's time: nanoseconds from 0, saturating at {@link #NEVER}.
 *
 * <p>Reading the system clock costs several lookups, so the {@link Housekeeper} publishes a horizon
 * a few seconds ahead of the present. A deadline beyond the horizon has not come; only a nearer one
 * is compared with the real clock. If the housekeeper is held up for longer than that margin, an
 * entry can be served late until it next runs.
 */
public final class Clock {
  /** The deadline, and the time to live, of an entry that does not expire. */
  public static final long NEVER = Long.MAX_VALUE;

  static final long MARGIN = TimeUnit.SECONDS.toNanos(3);

  /** From this length on, a time to live that a read renews may start at the last tick. */
  private static final long LONG_ENOUGH_FOR_TICKS = TimeUnit.MINUTES.toNanos(1);

  private static final long SYSTEM_ORIGIN = System.nanoTime();

  /** {@link #NEVER} while the housekeeper is not running. */
  private static volatile long horizon = NEVER;

  private final @Nullable LongSupplier injected;
  private final long origin;
  private final boolean ticks;

  Clock(@Nullable LongSupplier injected, boolean housekeeping) {
    this.injected = injected;
    this.origin = injected == null ? SYSTEM_ORIGIN : injected.getAsLong();
    this.ticks = housekeeping && injected == null;
  }

  static void tick() {
    horizon = System.nanoTime() - SYSTEM_ORIGIN + MARGIN;
  }

  static void stopTicking() {
    horizon = NEVER;
  }

  /** Returns a duration in nanoseconds, from 0 to {@link #NEVER}. */
  public static long nanos(Duration duration) {
    return Math.max(0, TimeUnit.NANOSECONDS.convert(duration));
  }

  /** Adds two times or durations that are not negative. */
  static long add(long time, long duration) {
    long sum = time + duration;
    return sum < 0 ? NEVER : sum;
  }

  long now() {
    return Math.max(0, (injected == null ? System.nanoTime() : injected.getAsLong()) - origin);
  }

  /** Returns whether the time is still to come. */
  boolean isAhead(long time) {
    return time >= (ticks ? horizon : NEVER) || time > now();
  }

  /** Returns the time after a duration from now. */
  long after(long duration) {
    return duration == NEVER ? NEVER : add(now(), duration);
  }

  /** Returns the time after a long duration from the last tick, or -1 if that is too rough. */
  long roughlyAfter(long duration) {
    long seen = horizon;
    return ticks && seen != NEVER && duration >= LONG_ENOUGH_FOR_TICKS
        ? add(seen - MARGIN, duration)
        : -1;
  }
}
