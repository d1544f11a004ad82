package dev.holdfast.core;

import dev.holdfast.EvictionPolicy;
import dev.holdfast.core.policy.AdaptivePolicy;
import dev.holdfast.core.policy.LfuPolicy;
import dev.holdfast.core.policy.LruPolicy;
import dev.holdfast.core.policy.Policy;
import dev.holdfast.core.policy.PurgePolicy;
import dev.holdfast.core.policy.SlruPolicy;
import org.jspecify.annotations.Nullable;

/**
 * A cache's first bound and how it evicts.
 *
 * @param maxSize the bound on total weight, or 0 for none
 * @param inBytes whether weights are bytes of heap
 * @param shared the budget that sets the bound instead, if any
 * @param expectedEntries the number of entries to warn at, or 0 for no warning
 * @param fixedSegments whether each table is a segment, or else {@link Regrouping} decides
 */
public record Sizing(
    long maxSize,
    boolean inBytes,
    @Nullable SharedBudget shared,
    long expectedEntries,
    boolean fixedSegments,
    EvictionPolicy policy,
    int getsPerPromote,
    double shrinkRatio,
    double probationRatio) {
  /** For a core that never evicts, with a segment for each table. */
  public static final Sizing UNBOUNDED =
      new Sizing(0, false, null, 0, true, EvictionPolicy.PURGE, 1, 0, 0);

  private static final int MAX_DEFAULT_SEGMENTS = 64;
  private static final int SEGMENTS_PER_CORE = 8;

  /** A policy judges better the more entries it sees, so small caches get few segments. */
  private static final int MIN_SEGMENT_ENTRIES = 1024;

  /** Returns the most segments that suit the bound and this machine. */
  public static int defaultSegments(long maxSize) {
    int cores = Runtime.getRuntime().availableProcessors();
    int most = Math.min(MAX_DEFAULT_SEGMENTS, SEGMENTS_PER_CORE * cores);
    return segmentsFor(maxSize == 0 ? Long.MAX_VALUE : maxSize, most);
  }

  /** Returns the power of two that suits so many entries, up to a limit. */
  static int segmentsFor(long entries, int most) {
    return (int) Long.highestOneBit(Math.max(1, Math.min(most, entries / MIN_SEGMENT_ENTRIES)));
  }

  <K, V> Policy<K, V> newPolicy(Policy.Guard lock) {
    return switch (policy) {
      case ADAPTIVE -> new AdaptivePolicy<>();
      case LRU -> new LruPolicy<>(lock, getsPerPromote, shrinkRatio);
      case SLRU -> new SlruPolicy<>(lock, probationRatio);
      case LFU -> new LfuPolicy<>();
      case PURGE -> new PurgePolicy<>();
    };
  }
}
