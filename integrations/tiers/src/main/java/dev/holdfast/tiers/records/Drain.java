package dev.holdfast.tiers.records;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The emptying of one region: which one, and which of its entries are moved rather than evicted.
 *
 * <p>While a fifth of the tier is garbage, the region with the most is packed and nothing is
 * evicted. Otherwise the oldest on probation goes, and its entries that have been read are
 * protected. Only when those take more than their share does the oldest of their regions go; each
 * such move costs an entry one hit. So a scan passes through probation alone.
 */
final class Drain {
  private static final double GARBAGE = 0.2;
  private static final double PROTECTED_SHARE = 0.7;

  /**
   * From here on one hit is not enough, or a scan that reads what it writes would flush the rest.
   */
  private static final double PROTECTED_CROWDED = 0.6;

  final Region region;
  final Region.Lane destination;

  /** The hits that save an entry; 0 if all are saved, at no cost. */
  final int hitsToMove;

  /** The bytes that may still be moved. */
  long allowance;

  /** Where in the indexes it has got to. */
  long cursor;

  /** Whether it may evict: the next process would not find what is left in the region. */
  boolean evicts;

  long moved;

  /** Whether it has passed over entries that it may not evict yet. */
  boolean leftSome;

  /** Whether the region's one record is to stay where it is. */
  boolean spared;

  private Drain(Region region, Region.Lane destination, int hitsToMove, long allowance) {
    this.region = region;
    this.destination = destination;
    this.hitsToMove = hitsToMove;
    this.allowance = allowance;
    this.evicts = !region.outlivesProcess();
  }

  /**
   * Chooses among regions, oldest first; returns null if there is none.
   *
   * @param mustFree whether the last drain moved nearly all, so that this one has to win some room
   */
  static @Nullable Drain choose(List<Region> regions, long limit, boolean mustFree) {
    long garbage = 0;
    long guarded = 0;
    for (Region region : regions) {
      if (region.lost) {
        return new Drain(region, region.lane, 0, 0);
      }
      garbage += region.garbage();
      guarded += isProtected(region) ? region.capacity : 0;
    }
    if (regions.isEmpty()) {
      return null;
    }
    Region emptiest =
        least(regions, region -> -(double) region.garbage() / (double) region.capacity);
    if (emptiest.live.get() == 0
        || (!emptiest.single
            && (2 * emptiest.garbage() >= emptiest.capacity
                || garbage >= GARBAGE * (double) limit))) {
      return new Drain(emptiest, packedLaneOf(emptiest), 0, Long.MAX_VALUE);
    }
    boolean overShare = guarded > PROTECTED_SHARE * (double) limit;
    Region victim =
        mustFree
            ? least(regions, region -> (double) region.hits / Math.max(1, region.records))
            : least(regions, region -> isProtected(region) == overShare ? 0 : 1);
    int hits = !isProtected(victim) && guarded > PROTECTED_CROWDED * (double) limit ? 2 : 1;
    return new Drain(
        victim, Region.Lane.PROTECTED, hits, mustFree ? victim.capacity / 2 : Long.MAX_VALUE);
  }

  /**
   * Returns a drain that moves entries out of an outsized region while they fit in the room, or
   * null if there is none. The protected come first, and then the newest.
   */
  static @Nullable Drain ofOutsized(List<Region> regions, long room) {
    return regions.stream()
        .filter(region -> region.outsized)
        .reduce((older, newer) -> isProtected(older) && !isProtected(newer) ? older : newer)
        .map(region -> new Drain(region, packedLaneOf(region), 0, room))
        .orElse(null);
  }

  private static Region.Lane packedLaneOf(Region region) {
    return isProtected(region) ? Region.Lane.PROTECTED : Region.Lane.PACKED;
  }

  /** Returns whether the region's end won next to no room. */
  boolean wasInVain() {
    return hitsToMove > 0 && (spared || 4 * moved > 3 * region.capacity);
  }

  private static boolean isProtected(Region region) {
    return region.lane == Region.Lane.PROTECTED;
  }

  /** Of equals, returns the oldest. */
  private static Region least(List<Region> regions, ToDoubleFunction<Region> measure) {
    return Collections.min(regions, Comparator.comparingDouble(measure));
  }
}
