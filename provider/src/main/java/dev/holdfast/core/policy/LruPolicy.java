package dev.holdfast.core.policy;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.EntryQueue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Least recently used, moving an entry on every n-th get and on every update. A move needs the
 * segment lock; a reader who finds it taken skips the move rather than wait.
 */
public final class LruPolicy<K, V> implements Policy<K, V> {
  private final EntryQueue<K, V> queue = new EntryQueue<>(1);
  private final Guard lock;
  private final int getsPerPromote;
  private final double shrinkRatio;

  public LruPolicy(Guard lock, int getsPerPromote, double shrinkRatio) {
    this.lock = lock;
    this.getsPerPromote = getsPerPromote;
    this.shrinkRatio = shrinkRatio;
  }

  @Override
  public void onHit(Entry<K, V> entry) {
    int gets = entry.last + 1;
    if (gets < getsPerPromote) {
      entry.last = (short) gets;
    } else {
      onUpdate(entry);
    }
  }

  @Override
  public void onUpdate(Entry<K, V> entry) {
    if (lock.tryLock()) {
      try {
        if (queue.holds(entry)) {
          entry.last = 0;
          queue.requeue(entry);
        }
      } finally {
        lock.unlock();
      }
    }
  }

  @Override
  public void add(Entry<K, V> entry, long capacity) {
    queue.add(entry);
  }

  @Override
  public List<EntryQueue<K, V>> queues() {
    return List.of(queue);
  }

  @Override
  public EntryQueue<K, V> queueOf(Entry<K, V> entry) {
    return queue;
  }

  @Override
  public @Nullable Entry<K, V> victim(long capacity) {
    return queue.oldest();
  }

  @Override
  public double shrinkRatio() {
    return shrinkRatio;
  }
}
