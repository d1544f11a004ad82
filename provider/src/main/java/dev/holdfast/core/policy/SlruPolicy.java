package dev.holdfast.core.policy;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.EntryQueue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Plain segmented LRU. Entries arrive on probation, and a hit moves one to the front of protected,
 * whose overflow goes back on probation. A reader who finds the segment lock taken skips the move.
 */
public final class SlruPolicy<K, V> implements Policy<K, V> {
  private final EntryQueue<K, V> probation = new EntryQueue<>(1);
  private final EntryQueue<K, V> protectedQueue = new EntryQueue<>(2);
  private final Guard lock;
  private final double probationRatio;
  private long protectedShare;

  public SlruPolicy(Guard lock, double probationRatio) {
    this.lock = lock;
    this.probationRatio = probationRatio;
  }

  @Override
  public void onHit(Entry<K, V> entry) {
    if (lock.tryLock()) {
      try {
        if (protectedQueue.holds(entry)) {
          protectedQueue.requeue(entry);
        } else if (probation.holds(entry)) {
          promote(entry);
        }
      } finally {
        lock.unlock();
      }
    }
  }

  /** An update keeps its place. */
  @Override
  public void onUpdate(Entry<K, V> entry) {}

  private void promote(Entry<K, V> entry) {
    protectedQueue.takeFrom(probation, entry);
    Entry<K, V> oldest = protectedQueue.oldest();
    while (oldest != null && protectedQueue.weight() > protectedShare) {
      probation.takeFrom(protectedQueue, oldest);
      oldest = protectedQueue.oldest();
    }
  }

  @Override
  public void add(Entry<K, V> entry, long capacity) {
    protectedShare = capacity - Math.round((double) capacity * probationRatio);
    int entries = probation.size() + protectedQueue.size() + 1;
    probation.reserve(entries);
    protectedQueue.reserve(entries);
    probation.add(entry);
  }

  @Override
  public void adopt(Entry<K, V> entry, int queue, long capacity) {
    add(entry, capacity);
    if (queue == queues().indexOf(protectedQueue)) {
      promote(entry);
    }
  }

  @Override
  public List<EntryQueue<K, V>> queues() {
    return List.of(probation, protectedQueue);
  }

  @Override
  public EntryQueue<K, V> queueOf(Entry<K, V> entry) {
    return probation.holds(entry) ? probation : protectedQueue;
  }

  @Override
  public @Nullable Entry<K, V> victim(long capacity) {
    return probation.size() > 0 ? probation.oldest() : protectedQueue.oldest();
  }
}
