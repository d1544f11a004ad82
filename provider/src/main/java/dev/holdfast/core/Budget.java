package dev.holdfast.core;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The one bound on a cache's weight, and each segment's share of it.
 *
 * <p>Shares limit nothing while there is room. Once the cache is full, a segment at its share
 * evicts its own entries, and one below its share grows at the expense of the segment that is
 * furthest above. Shares are equal unless insertions are lopsided, when they drift after them, so
 * keys that all land in one segment come to fill the cache.
 */
final class Budget<K, V> {
  /** Enough insertions in one segment for a lopsided count not to be chance. */
  private static final int SAMPLE = 512;

  private final Segments<K, V> segments;
  private final AtomicLong weight = new AtomicLong();
  private final ReentrantLock sharing = new ReentrantLock();

  /** Written under {@link #sharing}, and read without it as hints. */
  private final long[] shares;

  private final long[] demandAtLastSharing;
  private volatile long maxSize;

  Budget(Segments<K, V> segments, long maxSize) {
    this.segments = segments;
    this.shares = new long[segments.count()];
    this.demandAtLastSharing = new long[segments.count()];
    resize(maxSize);
  }

  long weight() {
    return weight.get();
  }

  long maxSize() {
    return maxSize;
  }

  long limit() {
    long max = maxSize;
    return max == 0 ? Long.MAX_VALUE : max;
  }

  long share(int segment) {
    return shares[segment];
  }

  void add(long change) {
    weight.addAndGet(change);
  }

  /** Compares unsigned, since a weight may be as great as the bound and the two then overflow. */
  boolean wouldExceed(long change) {
    long max = maxSize;
    return max != 0 && Long.compareUnsigned(weight.get() + change, max) > 0;
  }

  void resize(long newMaxSize) {
    sharing.lock();
    try {
      maxSize = newMaxSize;
      Arrays.setAll(shares, this::equalShare);
    } finally {
      sharing.unlock();
    }
  }

  private long equalShare(int segment) {
    return limit() / shares.length + (segment < limit() % shares.length ? 1 : 0);
  }

  /** Hears of an insertion into the full cache, and now and then revises the shares. */
  void noteCrowding(Segment<K, V> segment) {
    long recent = segment.evictor.demand() - demandAtLastSharing[segment.index];
    if (recent >= Math.max(SAMPLE, segment.table.size() / 2) && sharing.tryLock()) {
      try {
        reviseShares();
      } finally {
        sharing.unlock();
      }
    }
  }

  private void reviseShares() {
    long[] recent = new long[shares.length];
    int busiest = 0;
    for (Segment<K, V> segment : segments) {
      long demand = segment.evictor.demand();
      recent[segment.index] = Math.max(0, demand - demandAtLastSharing[segment.index]);
      demandAtLastSharing[segment.index] = demand;
      busiest = recent[segment.index] > recent[busiest] ? segment.index : busiest;
    }
    double total = (double) Arrays.stream(recent).sum();
    double mean = total / shares.length;
    boolean even = Arrays.stream(recent).allMatch(count -> count >= mean / 2 && count <= mean * 2);
    long left = limit();
    for (int i = 0; i < shares.length; i++) {
      long earned = (long) ((double) limit() * ((double) recent[i] / total));
      shares[i] = even ? equalShare(i) : shares[i] / 2 + earned / 2;
      left -= shares[i];
    }
    shares[busiest] += left;
  }

  /**
   * Evicts until the cache is within its bound or all that is left is pinned. The entry that was
   * just written goes last of all.
   */
  void trim(@Nullable Entry<K, V> written) {
    while (wouldExceed(0) && (trimSomewhere(written) || (written != null && trimSomewhere(null)))) {
      // Each round has evicted something.
    }
  }

  private boolean trimSomewhere(@Nullable Entry<K, V> spared) {
    Segment<K, V> fullest = null;
    for (Segment<K, V> segment : segments) {
      if (segment.weight != 0 && (fullest == null || excess(segment) > excess(fullest))) {
        fullest = segment;
      }
    }
    if (fullest != null && fullest.evictor.trim(spared)) {
      return true;
    }
    for (Segment<K, V> segment : segments) {
      if (segment.evictor.trim(spared)) {
        return true;
      }
    }
    return false;
  }

  private long excess(Segment<K, V> segment) {
    return segment.weight - shares[segment.index];
  }
}
