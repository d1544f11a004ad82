package dev.holdfast;

import javax.cache.management.CacheStatisticsMXBean;

/** JCache's statistics MBean, with what {@link CacheStats} tells of a cache's size. */
public interface HoldfastStatisticsMXBean extends CacheStatisticsMXBean {
  /** Returns {@link CacheStats#bytes}. */
  long getBytes();

  /** Returns {@link CacheStats#budgetShare}. */
  long getBudgetShare();

  /** Returns {@link CacheStats#hitRatioAtHalfSize}, from 0 to 100. */
  float getHitPercentageAtHalfSize();

  /** Returns {@link CacheStats#hitRatioAtTwiceSize}, from 0 to 100. */
  float getHitPercentageAtTwiceSize();
}
