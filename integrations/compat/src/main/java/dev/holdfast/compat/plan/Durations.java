package dev.holdfast.compat.plan;

import dev.holdfast.settings.Values;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Turns the other providers' answers into JCache's, which count in milliseconds. */
public final class Durations {
  private static final Duration SHORTEST = Duration.ofMillis(1);
  private static final Duration LONGEST = Duration.ofNanos(Long.MAX_VALUE);

  private Durations() {}

  /**
   * Returns the nearest time to live that Holdfast takes: zero, or from a millisecond to for ever.
   */
  public static Duration fitted(Duration duration) {
    if (duration.isNegative() || duration.isZero()) {
      return Duration.ZERO;
    }
    return duration.compareTo(SHORTEST) < 0
        ? SHORTEST
        : duration.compareTo(LONGEST) > 0 ? LONGEST : duration;
  }

  public static javax.cache.expiry.Duration ofJCache(Duration duration) {
    Duration fitted = fitted(duration);
    return fitted.equals(LONGEST)
        ? javax.cache.expiry.Duration.ETERNAL
        : new javax.cache.expiry.Duration(TimeUnit.MILLISECONDS, fitted.toMillis());
  }

  /** Returns it as a settings file has it. */
  public static String textOf(Duration duration) {
    return Values.textOf(fitted(duration));
  }
}
