package dev.holdfast.core.policy;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.EntryQueue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses one segment's victims. Calls hold the segment lock unless they say otherwise. A policy
 * sees only entries that can be evicted: none that weigh nothing and none that are parked, though
 * it may hear of a hit on any entry.
 */
public interface Policy<K, V> {

  /** The {@link #hotMark} of a policy that wants to hear of every hit; no short equals it. */
  int NO_MARK = Integer.MIN_VALUE;

  /** The segment lock, for a policy that moves an entry when it is hit. */
  interface Guard {
    boolean tryLock();

    void unlock();
  }

  /**
   * Returns what lets readers note most hits and updates by {@link AdaptivePolicy#tryHit}, without
   * a call here. It changes only in {@link #add}.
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
   * Notes, without the lock, that a call looked for the key with this hash and found no live entry.
   * A put of the key may follow.
   */
  default void onMiss(int hash) {}

  /**
   * Takes in an entry, once room has been made for it. The capacity is the segment's, in weight.
   */
  void add(Entry<K, V> entry, long capacity);

  /**
   * Takes over an entry from a policy of the same kind, when the segments are regrouped. Entries
   * come oldest first, each with the position of its former queue among the {@link #queues}.
   */
  default void adopt(Entry<K, V> entry, int queue, long capacity) {
    add(entry, capacity);
  }

  /** Returns the queues that hold the policy's entries. */
  List<EntryQueue<K, V>> queues();

  /** Returns the queue that holds the entry, so that the segment can remove or replace it. */
  EntryQueue<K, V> queueOf(Entry<K, V> entry);

  /** Returns the entry that should go next, still in its queue, or null if there is none. */
  @Nullable Entry<K, V> victim(long capacity);

  /** Notes that the victim, which is still in its queue, is being evicted. */
  default void onEviction(Entry<K, V> victim) {}

  /** Lets go of what it keeps for more entries than it has. */
  default void shrink() {
    queues().forEach(EntryQueue::shrink);
  }

  /** Returns the least share of its weight that a full segment frees at once. */
  default double shrinkRatio() {
    return 0;
  }
}
