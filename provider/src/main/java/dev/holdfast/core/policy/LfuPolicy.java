package dev.holdfast.core.policy;

import static java.util.Objects.requireNonNull;

import dev.holdfast.core.entry.Entry;
import org.jspecify.annotations.Nullable;

/**
 * Least frequently used, by sampling. Entries form a ring; the least used of the next few goes, and
 * the rest of that group move to the back. Counts halve each epoch, which lasts ten evictions for
 * every entry; an entry catches up on its halvings when it is next looked at.
 */
public final class LfuPolicy<K, V> extends OneQueuePolicy<K, V> {
  private static final int GROUP = 8;
  private static final int EPOCH_EVICTIONS_PER_ENTRY = 10;

  private short epoch;
  private long evictionsThisEpoch;

  @Override
  public void onHit(Entry<K, V> entry) {
    byte hits = entry.hits;
    if (hits < Byte.MAX_VALUE) {
      entry.hits = (byte) (hits + 1);
    }
  }

  @Override
  public void add(Entry<K, V> entry, long capacity) {
    entry.last = epoch;
    queue.add(entry);
  }

  @Override
  public @Nullable Entry<K, V> victim(long capacity) {
    Entry<K, V> leastUsed = null;
    for (int left = Math.min(GROUP, queue.size()); left > 0; left--) {
      Entry<K, V> entry = requireNonNull(queue.oldest());
      age(entry);
      if (leastUsed == null || entry.hits < leastUsed.hits) {
        leastUsed = entry;
      }
      queue.requeue(entry);
    }
    return leastUsed;
  }

  private void age(Entry<K, V> entry) {
    int epochs = (epoch - entry.last) & 0xFFFF;
    entry.hits = (byte) (entry.hits >> Math.min(epochs, Byte.SIZE));
    entry.last = epoch;
  }

  @Override
  public void onEviction(Entry<K, V> victim) {
    evictionsThisEpoch++;
    if (evictionsThisEpoch >= (long) EPOCH_EVICTIONS_PER_ENTRY * queue.size()) {
      evictionsThisEpoch = 0;
      epoch++;
    }
  }
}
