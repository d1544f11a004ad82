package dev.holdfast.core;

import static java.util.Objects.requireNonNull;

import dev.holdfast.RemovalCause;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.policy.Policy;
import dev.holdfast.runtime.Counter;
import dev.holdfast.runtime.Counters;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the cache within its {@link Budget}, taking the policies' victims. A victim that is pinned,
 * or whose value is leased through an earlier entry, is parked instead: it leaves its queue until
 * that ends, so no later eviction has to step over it.
 */
final class Evictor<K, V> {
  /** The most entries that a trim evicts in one hold of a lock, unless the policy wants more. */
  private static final int BATCH = 64;

  private final Segments<K, V> segments;
  private final Budget budget;
  private final Shares<K, V> shares;
  private final Expirer<K, V> expirer;
  private final Releases<K, V> releases;
  private final Counters counters;

  Evictor(
      Segments<K, V> segments,
      Budget budget,
      Shares<K, V> shares,
      Expirer<K, V> expirer,
      Releases<K, V> releases,
      Counters counters) {
    this.segments = segments;
    this.budget = budget;
    this.shares = shares;
    this.expirer = expirer;
    this.releases = releases;
    this.counters = counters;
  }

  /** Under its lock and before an insertion, frees what the segment owes. A trim finds the rest. */
  void makeRoom(Segment<K, V> segment, long incoming) {
    if (budget.wouldExceedLimit(incoming)) {
      shares.noteCrowding(segment);
      if (exceedsShare(segment, incoming)) {
        evict(segment, incoming, null, /* shrinking= */ false);
      }
    }
  }

  /**
   * Evicts until the cache is within its limit or all that is left is pinned. The entry that was
   * just written goes last of all.
   */
  void trim(@Nullable Entry<K, V> written) {
    while (budget.wouldExceedLimit(0)
        && (evictSomewhere(written, /* shrinking= */ false)
            || (written != null && evictSomewhere(null, /* shrinking= */ false)))) {
      // Each round has evicted something.
    }
    SharedBudget shared = budget.shared();
    if (shared != null) {
      shared.afterWrite(budget, written);
    }
  }

  /**
   * Evicts that much, or a batch, for a writer who may be another cache's and must not wait.
   * Returns false if nothing could be evicted.
   */
  boolean giveUp(long weight, @Nullable Entry<?, ?> spared, Executor choreRunner) {
    Segment<K, V>[] all = segments.all();
    boolean progress = giveUp(fullest(all), weight, spared, choreRunner);
    for (int i = 0; !progress && i < all.length; i++) {
      progress = giveUp(all[i], weight, spared, choreRunner);
    }
    return progress;
  }

  private boolean giveUp(
      Segment<K, V> segment, long weight, @Nullable Entry<?, ?> spared, Executor choreRunner) {
    if (!segment.lock.tryLock()) {
      return false;
    }
    try {
      long before = segment.weight;
      for (int left = BATCH; left > 0 && before - segment.weight < weight; left--) {
        Entry<K, V> victim = segment.policy.victim(segment.capacity());
        if (victim == null || victim == spared) {
          break;
        }
        evict(segment, victim);
      }
      return segment.weight < before;
    } finally {
      segment.unlock(choreRunner);
    }
  }

  /** Changes the bound and evicts down to it, a batch at a time, while writers carry on. */
  void resize(long maxSize) {
    budget.resize(maxSize);
    try {
      shares.equalize();
      while (budget.wouldExceedBound(0) && evictSomewhere(null, /* shrinking= */ true)) {
        budget.followWeight();
      }
    } finally {
      budget.settle();
    }
    trim(null);
  }

  /** Hands a parked entry whose last pin has dropped back to the policy. */
  void unpark(Entry<K, V> entry) {
    Segment<K, V> segment = segments.lock(entry.hash);
    try {
      if (entry.unpark()) {
        segment.admit(entry);
      }
    } finally {
      segment.unlock();
    }
    trim(null);
  }

  /** Returns false if no segment has anything to evict. */
  private boolean evictSomewhere(@Nullable Entry<K, V> spared, boolean shrinking) {
    Segment<K, V>[] all = segments.all();
    boolean progress = evictFrom(fullest(all), spared, shrinking);
    for (int i = 0; !progress && i < all.length; i++) {
      progress = evictFrom(all[i], spared, shrinking);
    }
    return progress;
  }

  private Segment<K, V> fullest(Segment<K, V>[] all) {
    Segment<K, V> fullest = all[0];
    for (Segment<K, V> segment : all) {
      if (segment.weight != 0 && (fullest.weight == 0 || excess(segment) > excess(fullest))) {
        fullest = segment;
      }
    }
    return fullest;
  }

  /** Returns false if the cache is still too heavy and this segment cannot help it. */
  private boolean evictFrom(
      Segment<K, V> segment, @Nullable Entry<K, V> spared, boolean shrinking) {
    if (shrinking) {
      segment.lock.lockInTurn();
    } else {
      segment.lock.lock();
    }
    if (!segment.lock.keepIfCurrent()) {
      return true;
    }
    try {
      return !isTooHeavy(0, shrinking) || evict(segment, 0, spared, shrinking);
    } finally {
      segment.unlock();
    }
  }

  /** Evicts once, and then while both the cache and the segment are over; false if it cannot. */
  private boolean evict(
      Segment<K, V> segment, long incoming, @Nullable Entry<K, V> spared, boolean shrinking) {
    Policy<K, V> policy = segment.policy;
    long before = segment.weight;
    long capacity = segment.capacity();
    long goal = before - Math.max(1, (long) (policy.shrinkRatio() * (double) before));
    long last = incoming == 0 ? segment.evictions + BATCH : Long.MAX_VALUE;
    boolean setAside = false;
    try {
      while (segment.weight > goal
          || (segment.evictions < last
              && exceedsShare(segment, incoming)
              && isTooHeavy(segment.unreportedWeight() + incoming, shrinking))) {
        Entry<K, V> victim = policy.victim(capacity);
        if (victim == null) {
          break;
        } else if (victim == spared) {
          segment.dequeue(victim);
          setAside = true;
        } else {
          evict(segment, victim);
        }
      }
    } finally {
      if (setAside) {
        segment.admit(requireNonNull(spared));
      }
    }
    return segment.weight < before;
  }

  private void evict(Segment<K, V> segment, Entry<K, V> victim) {
    if (expirer.reclaimIfExpired(segment, victim)) {
      return;
    }
    if (victim.retireOrPark(releases.isLeasedElsewhere(segment, victim))) {
      segment.evictions++;
      segment.policy.onEviction(victim);
      segment.remove(victim);
      counters.count(Counter.EVICTIONS);
      releases.died(segment, victim, RemovalCause.EVICTED);
    } else {
      segment.dequeue(victim);
    }
  }

  private boolean isTooHeavy(long change, boolean shrinking) {
    return shrinking ? budget.wouldExceedBound(change) : budget.wouldExceedLimit(change);
  }

  private static boolean exceedsShare(Segment<?, ?> segment, long incoming) {
    return incoming > segment.share - segment.weight;
  }

  private static long excess(Segment<?, ?> segment) {
    return segment.weight - segment.share;
  }
}
