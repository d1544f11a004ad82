package dev.holdfast.core;

import dev.holdfast.EvictionPolicy;

/**
 * A cache's first bound and how it evicts.
 *
 * @param maxSize the bound on total weight, or 0 for none
 * @param expectedEntries the number of entries to warn at, or 0 for no warning
 */
public record Sizing(
    long maxSize,
    long expectedEntries,
    EvictionPolicy policy,
    int getsPerPromote,
    double shrinkRatio,
    double probationRatio) {

  private static final int MAX_DEFAULT_SEGMENTS = 64;
  private static final int SEGMENTS_PER_CORE = 8;

  /** A policy judges better the more entries it sees, so small caches get few segments. */
  private static final int MIN_SEGMENT_CAPACITY = 1024;

  /** Returns the number of segments that suits the bound and this machine. */
  public static int defaultSegments(long maxSize) {
    int cores = Runtime.getRuntime().availableProcessors();
    long wanted = Math.min(MAX_DEFAULT_SEGMENTS, (long) SEGMENTS_PER_CORE * cores);
    long allowed = maxSize == 0 ? wanted : Math.max(1, maxSize / MIN_SEGMENT_CAPACITY);
    return (int) Long.highestOneBit(Math.min(wanted, allowed));
  }

  <K, V> Policy<K, V> newPolicy(SegmentLock lock) {
    return switch (policy) {
      case ADAPTIVE -> new AdaptivePolicy<>();
      case LRU -> new LruPolicy<>(lock, getsPerPromote, shrinkRatio);
      case SLRU -> new SlruPolicy<>(lock, probationRatio);
      case LFU -> new LfuPolicy<>();
      case PURGE -> new PurgePolicy<>();
    };
  }
}
