package dev.holdfast.core;

import org.jspecify.annotations.Nullable;

/**
 * Chooses one segment's victims. Calls hold the segment lock unless they say otherwise. A policy
 * sees only entries that can be evicted: none that weigh nothing and none that are parked, though
 * it may hear of a hit on any entry.
 */
interface Policy<K, V> {

  /** The {@link #hotMark} of a policy that wants to hear of every hit; no short equals it. */
  int NO_MARK = Integer.MIN_VALUE;

  /**
   * Returns the {@link Entry#last} of entries whose hits and updates need no noting, so that
   * readers can skip the call. It changes only in {@link #add}.
   */
  default int hotMark() {
    return NO_MARK;
  }

  /** Notes a read, without the lock. */
  void onHit(Entry<K, V> entry);

  /** Notes that a key got a new value, without the lock. */
  default void onUpdate(Entry<K, V> entry) {
    onHit(entry);
  }

  /**
   * Takes in an entry, once room has been made for it. The capacity is the segment's, in weight.
   */
  void add(Entry<K, V> entry, long capacity);

  /** Returns the queue that holds the entry, so that the segment can remove or replace it. */
  EntryQueue<K, V> queueOf(Entry<K, V> entry);

  /** Returns the entry that should go next, still in its queue, or null if there is none. */
  @Nullable Entry<K, V> victim(long capacity);

  /** Notes that the victim, which is still in its queue, is being evicted. */
  default void onEviction(Entry<K, V> victim) {}

  /** Returns the least share of its weight that a full segment frees at once. */
  default double shrinkRatio() {
    return 0;
  }
}
