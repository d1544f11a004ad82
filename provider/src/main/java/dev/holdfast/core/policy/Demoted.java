package dev.holdfast.core.policy;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.EntryQueue;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Entries that have been hit and that protected has no room for, sorted by the tick of their last
 * hit. That is the order that LRU would have kept by moving them at each hit. Guarded by the
 * segment lock.
 *
 * <p>It is a wheel of queues, one for each tick from the hand on. An entry that is too recent for
 * the wheel waits in its last queue, and is sorted again when the hand gets there.
 */
final class Demoted<K, V> {
  private static final int QUEUES = 32;

  /** The hand is dragged along at this distance, which limits how often an entry is sorted. */
  private static final int MAX_LAG = 16 * Ticks.TICKS_PER_TURNOVER;

  private final EntryQueue<K, V>[] wheel;
  private final Ticks ticks;
  private final int firstNumber;

  /** The tick whose queue holds the least recent entries. */
  private int hand;

  /** Numbers its queues from {@code firstNumber}. */
  @SuppressWarnings("unchecked") // Java has no generic array creation.
  Demoted(Ticks ticks, int firstNumber) {
    this.wheel = (EntryQueue<K, V>[]) new EntryQueue<?, ?>[QUEUES];
    Arrays.setAll(wheel, index -> new EntryQueue<>(firstNumber + index));
    this.ticks = ticks;
    this.firstNumber = firstNumber;
    this.hand = ticks.now() - Ticks.TICKS_PER_TURNOVER;
  }

  void takeFrom(EntryQueue<K, V> source, Entry<K, V> entry) {
    int ahead = Math.max(0, Math.min(ticks.of(entry) - hand, QUEUES - 1));
    queueAt(hand + ahead).takeFrom(source, entry);
  }

  /**
   * Returns the first entry in the order, or null if all were hit after that tick. An entry that
   * has earned a chance since it was sorted is returned from its old place.
   */
  @Nullable Entry<K, V> oldestUpTo(int tick) {
    if (Integer.compareUnsigned(ticks.now() - hand, MAX_LAG) > 0) {
      hand = ticks.now() - MAX_LAG;
    }
    while (true) {
      EntryQueue<K, V> queue = queueAt(hand);
      Entry<K, V> entry = queue.oldest();
      if (entry == null && tick - hand > 0) {
        hand++;
      } else if (entry != null && Notes.chances(entry) == 0 && ticks.of(entry) - hand > 0) {
        takeFrom(queue, entry);
      } else {
        return entry;
      }
    }
  }

  EntryQueue<K, V> queueOf(Entry<K, V> entry) {
    return wheel[EntryQueue.numberOf(entry) - firstNumber];
  }

  List<EntryQueue<K, V>> queues() {
    return List.of(wheel);
  }

  int size() {
    int size = 0;
    for (EntryQueue<K, V> queue : wheel) {
      size += queue.size();
    }
    return size;
  }

  private EntryQueue<K, V> queueAt(int tick) {
    return wheel[tick & (QUEUES - 1)];
  }
}
