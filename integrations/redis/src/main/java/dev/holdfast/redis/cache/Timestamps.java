package dev.holdfast.redis.cache;

/**
 * Hibernate's record of when each table last changed. It takes a missing timestamp for "never", so
 * where another cache would lose an entry, this one must say "just now".
 */
final class Timestamps {
  /** Later than any query's result. */
  static final Long UNKNOWN = Long.MAX_VALUE;

  /** Hibernate counts 4,096 to the millisecond. */
  private static final int BITS = 12;

  private Timestamps() {}

  /** Returns a timestamp that is later than any that Hibernate has made so far. */
  static Long now() {
    return (System.currentTimeMillis() + 1) << BITS;
  }
}
