package dev.holdfast.tiers.records;

import dev.holdfast.core.entry.Clock;
import java.time.Duration;
import java.time.Instant;

/**
 * A cache's {@link Clock}, shifted to nanoseconds since 1970, so that a stored deadline means the
 * same to the next process. The wall clock is read once: setting it does not disturb a running
 * cache.
 */
public final class TierClock {
  /** The tick of what is never due. */
  static final int NO_TICK = Integer.MAX_VALUE;

  /** A tick is about a quarter of a second, so ticks last for 18 years from the cache's opening. */
  private static final int TICK_BITS = 28;

  private final Clock clock;
  private final long shift;

  /** An injected clock may stop within a tick, so its entries are due a tick early. */
  private final int lead;

  public TierClock(Clock clock, boolean isInjected) {
    this.lead = isInjected ? 1 : 0;
    this.clock = clock;
    this.shift = Clock.nanos(Duration.between(Instant.EPOCH, Instant.now())) - clock.now();
  }

  public long now() {
    return after(0);
  }

  public long after(long duration) {
    return duration == Clock.NEVER ? Clock.NEVER : Clock.add(clock.after(duration), shift);
  }

  public boolean isAhead(long time) {
    return time == Clock.NEVER || clock.isAhead(time - shift);
  }

  /** Returns the first tick after the time. */
  int tickAfter(long time) {
    return (int) Math.min(NO_TICK, (Math.max(0, time - shift) >> TICK_BITS) + 1);
  }

  int tick() {
    return (int) Math.min(NO_TICK - 2, (clock.now() >> TICK_BITS) + lead);
  }

  /** Returns for how many nanoseconds a thread may sleep and not miss the tick. */
  long sleepUntil(int tick) {
    return clock.sleepUntil(tick == NO_TICK ? Clock.NEVER : (long) tick << TICK_BITS);
  }
}
