package dev.holdfast.core.policy;

import dev.holdfast.core.entry.Entry;

/**
 * Least recently used, moving an entry on every n-th get and on every update. A move needs the
 * segment lock; a reader who finds it taken skips the move rather than wait.
 */
public final class LruPolicy<K, V> extends OneQueuePolicy<K, V> {

  private final Guard lock;
  private final int getsPerPromote;
  private final double shrinkRatio;

  public LruPolicy(Guard lock, int getsPerPromote, double shrinkRatio) {
    this.lock = lock;
    this.getsPerPromote = getsPerPromote;
    this.shrinkRatio = shrinkRatio;
  }

  @Override
  public void add(Entry<K, V> entry, long capacity) {
    queue.reserve(queue.size() + 1);
    queue.add(entry);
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
  public double shrinkRatio() {
    return shrinkRatio;
  }
}
