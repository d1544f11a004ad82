package dev.holdfast.core.entry;

import dev.holdfast.runtime.FreezeAwareTime;
import dev.holdfast.runtime.Housekeeper;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A cache's time: nanoseconds from 0, saturating at {@link #NEVER}.
 *
 * <p>Reading the system clock costs several lookups, so a <em>coarse</em> clock first looks at the
 * {@link Housekeeper}'s horizon, a few seconds ahead of the present. A deadline beyond it has not
 * come; only a nearer one is compared with the real clock. If the housekeeper is held up for longer
 * than that margin, an entry can be served late until it next runs.
 */
public final class Clock {
  /** The deadline, and the time to live, of an entry that does not expire. */
  public static final long NEVER = Long.MAX_VALUE;

  /** About 17 ms. Timers go off on multiples of it, so that a busy cache is not always due. */
  static final long TIMER_STEP = 1L << 24;

  /** From this length on, a time to live that a read renews may start at the last tick. */
  private static final long LONG_ENOUGH_FOR_TICKS = TimeUnit.MINUTES.toNanos(1);

  /** The part of the margin that only a pause uses up. */
  private static final long MARGIN_FOR_PAUSES = Housekeeper.MARGIN - 2 * Housekeeper.PERIOD;

  /** How soon upkeep notices that a freeze has brought deadlines nearer. */
  private static final long FREEZE_CHECK = TimeUnit.SECONDS.toNanos(1);

  private final @Nullable LongSupplier source;
  private final long origin;
  private final boolean coarse;

  /** How long upkeep may sleep without looking at this clock. */
  private final long longestSleep;

  private Clock(@Nullable LongSupplier source, boolean coarse, long longestSleep) {
    this.source = source;
    this.origin = source == null ? 0 : source.getAsLong();
    this.coarse = coarse;
    this.longestSleep = longestSleep;
  }

  public static Clock system(boolean coarse) {
    return new Clock(null, coarse, NEVER);
  }

  public static Clock exact(FreezeAwareTime time) {
    return new Clock(time, false, FREEZE_CHECK);
  }

  /** Returns a clock on the user's source of nanoseconds, which may jump at any moment. */
  public static Clock injected(LongSupplier source) {
    return new Clock(source, false, 0);
  }

  /** Returns a duration in nanoseconds, from 0 to {@link #NEVER}. */
  public static long nanos(Duration duration) {
    return Math.max(0, TimeUnit.NANOSECONDS.convert(duration));
  }

  /** Adds two times or durations that are not negative. */
  public static long add(long time, long duration) {
    long sum = time + duration;
    return sum < 0 ? NEVER : sum;
  }

  public long now() {
    return source == null ? Housekeeper.now() : Math.max(0, source.getAsLong() - origin);
  }

  /** Returns whether the time is still to come. */
  public boolean isAhead(long time) {
    return time >= (coarse ? Housekeeper.horizon() : NEVER) || time > now();
  }

  /** Returns whether the entry's deadline, if it has one, is still to come. */
  public boolean isLive(Entry<?, ?> entry) {
    return entry.getClass() == Entry.class || isAhead(((TimedEntry<?, ?>) entry).deadline);
  }

  /** Like {@link #isAhead}, with a shorter margin, for a time that may as well be noticed late. */
  boolean isRoughlyAhead(long time) {
    long horizon = coarse ? Housekeeper.horizon() : NEVER;
    if (horizon == NEVER) {
      return time > now();
    }
    return time >= horizon - MARGIN_FOR_PAUSES
        || (time > horizon - Housekeeper.MARGIN && time > now());
  }

  /** Returns the time after a duration from now. */
  public long after(long duration) {
    return duration == NEVER ? NEVER : add(now(), duration);
  }

  /** Returns the time after a long duration from the last tick, or -1 if that is too rough. */
  long roughlyAfter(long duration) {
    long horizon = Housekeeper.horizon();
    return coarse && horizon != NEVER && duration >= LONG_ENOUGH_FOR_TICKS
        ? add(horizon - Housekeeper.MARGIN, duration)
        : -1;
  }

  /** Returns when a timer for the time goes off. An injected clock may stop right on the time. */
  long roundUp(long time) {
    return longestSleep == 0 ? time : add((time - 1) | (TIMER_STEP - 1), 1);
  }

  /** Returns for how many of the system's nanoseconds a thread may sleep and not miss the time. */
  public long sleepUntil(long time) {
    if (time == NEVER) {
      return NEVER;
    }
    return longestSleep == 0 ? 0 : Math.max(0, Math.min(longestSleep, time - now()));
  }
}
