package dev.holdfast.core;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * Frees weight in one segment, taking its policy's victims. A pinned victim is parked instead: it
 * leaves its queue until its last pin drops, so no later eviction has to step over it. Methods hold
 * the segment lock unless they say that they take it.
 */
final class Evictor<K, V> {
  private final Segment<K, V> segment;
  private final Policy<K, V> policy;
  private final Core<K, V> core;

  private long evictions;

  Evictor(Segment<K, V> segment) {
    this.segment = segment;
    this.policy = segment.policy;
    this.core = segment.core;
  }

  /**
   * Returns how many entries have wanted room here: those that stay and those evicted, but none
   * that left by itself. The budget reads it without the lock, as a hint.
   */
  long demand() {
    return evictions + segment.table.size();
  }

  /** Hands an entry to the policy. */
  void admit(Entry<K, V> entry) {
    policy.add(entry, capacity());
    core.directory.publishHotMark(segment.index, policy.hotMark());
  }

  private long capacity() {
    return Math.max(core.budget.share(segment.index), segment.weight);
  }

  /** Before an insertion, frees what this segment owes. The budget finds the rest elsewhere. */
  void makeRoom(long incoming) {
    if (core.budget.wouldExceed(incoming)) {

      core.budget.noteCrowding(segment);
      if (exceedsShare(incoming)) {
        evict(incoming, null);
      }
    }
  }

  private boolean exceedsShare(long incoming) {
    return incoming > core.budget.share(segment.index) - segment.weight;
  }

  /** Takes the lock and evicts, if the cache is over its bound; returns false if it could not. */
  boolean trim(@Nullable Entry<K, V> spared) {
    segment.lock();
    try {
      return !core.budget.wouldExceed(0) || evict(0, spared);
    } finally {
      segment.unlock();
    }
  }

  /** Evicts once, and then while both the cache and this segment are over; false if it cannot. */
  private boolean evict(long incoming, @Nullable Entry<K, V> spared) {
    long before = segment.weight;
    long capacity = capacity();
    long goal = before - Math.max(1, (long) (policy.shrinkRatio() * (double) before));
    boolean setAside = false;
    try {
      while (segment.weight > goal
          || (exceedsShare(incoming)
              && core.budget.wouldExceed(segment.unreportedWeight() + incoming))) {
        Entry<K, V> victim = policy.victim(capacity);
        if (victim == null) {
          break;
        } else if (victim == spared) {
          policy.queueOf(victim).remove(victim);
          setAside = true;
        } else {
          evict(victim);
        }
      }
    } finally {
      if (setAside) {
        admit(requireNonNull(spared));
      }
    }
    return segment.weight < before;
  }

  private void evict(Entry<K, V> victim) {
    if (victim instanceof TimedEntry<K, V> timed
        && !core.deadlines.isLive(timed)
        && segment.expirer.expire(timed, true)) {
      return;
    }
    if (victim.evictOrPark()) {
      evictions++;
      policy.onEviction(victim);
      segment.table.remove(victim);
      segment.detach(victim);
      core.counters.count(Counter.EVICTIONS);
      segment.bury(victim);
    } else {
      policy.queueOf(victim).remove(victim);
    }
  }

  /** Takes the lock and hands a parked entry back to the policy. */
  void unpark(Entry<K, V> entry) {
    segment.lock();
    try {
      if (entry.unpark()) {
        admit(entry);
      }
    } finally {
      segment.unlock();
    }
  }
}
