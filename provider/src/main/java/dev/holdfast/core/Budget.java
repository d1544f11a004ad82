package dev.holdfast.core;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The one bound on a cache's weight.
 *
 * <p>Writers evict down to the <em>limit</em>, which is the bound except while the cache shrinks.
 * Then it follows the weight down, so that a writer frees what it adds and no more, and the rest is
 * left to the thread that resizes.
 *
 * <p>In a {@link SharedBudget} the bound is the cache's share, and holds only while that is full.
 */
final class Budget {
  private final AtomicLong weight = new AtomicLong();

  // Written under this. No bound is Long.MAX_VALUE in the last two.
  private volatile long maxSize;
  private volatile long bound;
  private volatile long limit;

  private volatile @Nullable SharedBudget shared;

  /** The heaviest insertion since the shared budget last asked. Threads race to write it. */
  private long heaviest;

  Budget(long maxSize, @Nullable SharedBudget shared) {
    this.shared = shared;
    resize(maxSize);
    settle();
  }

  @Nullable SharedBudget shared() {
    return shared;
  }

  /** Returns the size of the shared budget, or 0 if there is none. */
  long sharedTotal() {
    SharedBudget pool = shared;
    return pool == null ? 0 : pool.total;
  }

  void standAlone() {
    shared = null;
  }

  synchronized void setShare(long share) {
    if (shared != null) {
      resize(share);
      settle();
    }
  }

  /** Returns whether an entry of that weight can be kept. A share grows to hold it. */
  boolean admits(long entryWeight) {
    SharedBudget pool = shared;
    if (pool == null || entryWeight > pool.total) {
      return pool == null && entryWeight <= bound;
    }
    if (entryWeight > heaviest) {
      heaviest = entryWeight;
    }
    if (entryWeight > bound) {
      setShare(entryWeight);
    }
    return true;
  }

  long takeHeaviest() {
    long taken = heaviest;
    heaviest = 0;
    return taken;
  }

  long weight() {
    return weight.get();
  }

  /** Returns the bound as the user gave it, 0 for none. */
  long maxSize() {
    return maxSize;
  }

  long bound() {
    return bound;
  }

  long equalShare(int segment, int segments) {
    long whole = bound;
    return whole / segments + (segment < whole % segments ? 1 : 0);
  }

  void add(long change) {
    weight.addAndGet(change);
    SharedBudget pool = shared;
    if (pool != null) {
      pool.add(change);
    }
  }

  /** Returns whether a writer has to evict, if the weight changes so. */
  boolean wouldExceedLimit(long change) {
    SharedBudget pool = shared;
    return exceeds(limit, change) && (pool == null || pool.wouldExceed(change));
  }

  boolean wouldExceedBound(long change) {
    return exceeds(bound, change);
  }

  /** Compares unsigned, since a weight may be as great as the bound and the two then overflow. */
  private boolean exceeds(long most, long change) {
    return maxSize != 0 && Long.compareUnsigned(weight.get() + change, most) > 0;
  }

  /** Changes the bound. The caller evicts down to it, and then calls {@link #settle}. */
  synchronized void resize(long newMaxSize) {
    bound = newMaxSize == 0 ? Long.MAX_VALUE : newMaxSize;
    followWeight();
    maxSize = newMaxSize;
  }

  synchronized void followWeight() {
    limit = Math.max(bound, Math.min(limit, weight.get()));
  }

  synchronized void settle() {
    limit = bound;
  }
}
