package dev.holdfast;

import java.time.Duration;

/**
 * A cache's counters at one moment. Apart from {@link #openLeases} and the sizes, they count only
 * while {@code statistics} is on, and the statistics MXBean's {@code clear} sets them to zero.
 */
public interface CacheStats {

  /** Returns how many reads found an entry. */
  long hits();

  /** Returns how many reads found none. */
  long misses();

  /** Returns how many values were stored, loaded ones aside. */
  long puts();

  /** Returns how many entries were removed by a call other than {@code clear}. */
  long removals();

  /** Returns how many entries were evicted for size. */
  long evictions();

  /** Returns how many entries expired. */
  long expirations();

  /** Returns how many calls of a loader or fetcher have ended, failed ones included. */
  long loads();

  /** Returns how many calls of a loader or fetcher failed. */
  long loadFailures();

  /** Returns the time spent in the calls that {@link #loads} counts. */
  Duration loadTime();

  /** Returns how many leases are open. */
  long openLeases();

  /**
   * Returns how many reads found an entry in Redis or a tier that was stored for a class as it no
   * longer is.
   */
  default long outdated() {
    return 0;
  }

  /**
   * Returns the heap that the entries take, if the cache is bounded by {@code max-memory} or by its
   * manager's budget, and otherwise 0. It needs no statistics.
   */
  default long bytes() {
    return 0;
  }

  /** Returns the bytes of its manager's budget that the cache is now allotted, or 0 if none are. */
  default long budgetShare() {
    return 0;
  }

  /**
   * Estimates the {@link #hitRatio} that half the room would have given. It is NaN for a cache with
   * no bound, for one in Redis or with a tier, and before the first read.
   */
  default double hitRatioAtHalfSize() {
    return Double.NaN;
  }

  /** Like {@link #hitRatioAtHalfSize}, for twice the room. */
  default double hitRatioAtTwiceSize() {
    return Double.NaN;
  }

  /** Returns the share of reads that hit, from 0 to 1; 0 before the first read. */
  default double hitRatio() {
    long reads = hits() + misses();
    return reads == 0 ? 0 : (double) hits() / reads;
  }
}
