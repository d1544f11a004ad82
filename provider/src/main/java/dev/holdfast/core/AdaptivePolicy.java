package dev.holdfast.core;

import org.jspecify.annotations.Nullable;

/**
 * The default policy: a segmented LRU with lazy promotion and a history of evicted keys.
 *
 * <p>A hit only marks its entry, at most once a tick of a logical clock that insertions drive; the
 * evicting writer does the moving. A new entry joins probation, unless the history shows that its
 * key was last used more recently than protected's oldest entry. That test is what survives loops
 * and scans. The history also moves the split between the queues, towards the one whose recent
 * victims are being asked for again.
 */
final class AdaptivePolicy<K, V> implements Policy<K, V> {
  private static final int TICKS_PER_CAPACITY = 64;
  private static final int MAX_HITS = 2;
  private static final double MIN_PROBATION = 0.01;
  private static final double MAX_PROBATION = 0.5;

  private final EntryQueue<K, V> probation = new EntryQueue<>(1);
  private final EntryQueue<K, V> protectedQueue = new EntryQueue<>(2);

  /** Null until the first eviction. */
  private @Nullable History history;

  private double probationRatio = 0.02;
  private long weightThisTick;

  /** Read by hits without the lock; a stale value only delays a mark. */
  private short tick;

  /** For how many ticks after its last use a hit on probation is taken as part of the same use. */
  private int correlatedTicks;

  @Override
  public void onHit(Entry<K, V> entry) {
    short now = tick;
    if (entry.last != now) {
      boolean correlated = probation.holds(entry) && age(entry) <= correlatedTicks;
      entry.last = now;
      if (entry.hits < MAX_HITS && !correlated) {
        entry.hits++;
      }
    }
  }

  @Override
  public void add(Entry<K, V> entry, long capacity) {
    weightThisTick += entry.weight();
    if (weightThisTick >= capacity / TICKS_PER_CAPACITY) {
      weightThisTick = 0;
      tick++;
    }
    entry.last = tick;
    boolean protect =
        history == null
            ? entry.weight() <= protectedRoom(capacity)
            : returnsInTime(history, entry, capacity);
    (protect ? protectedQueue : probation).add(entry);
  }

  /** Learns from the key's history, and returns whether it outranks protected's oldest entry. */
  private boolean returnsInTime(History history, Entry<K, V> entry, long capacity) {
    Entry<K, V> coldest = protectedQueue.oldest();
    if (coldest != null && coldest.hits > 0) {
      spare(coldest);
      coldest = protectedQueue.oldest();
    }
    int record = history.take(entry.hash);
    if (record == History.ABSENT) {
      return false;
    }
    if (history.isRecent(record)) {
      double step = (double) entry.weight() / (double) capacity;
      probationRatio += History.leftProtected(record) ? -step : step;
      probationRatio = Math.max(MIN_PROBATION, Math.min(MAX_PROBATION, probationRatio));
      correlatedTicks = (int) (probationRatio * TICKS_PER_CAPACITY / 10);
    }
    return coldest == null || History.age(record, tick) < age(coldest);
  }

  @Override
  public EntryQueue<K, V> queueOf(Entry<K, V> entry) {
    return probation.holds(entry) ? probation : protectedQueue;
  }

  @Override
  public @Nullable Entry<K, V> victim(long capacity) {
    // Readers can mark entries as fast as this unmarks them, so second chances are limited.
    for (long chances = (MAX_HITS + 1L) * size(); ; chances--) {
      Entry<K, V> oldest = probation.oldest();
      if (oldest == null || protectedRoom(capacity) < 0) {
        oldest = protectedQueue.oldest();
        if (oldest == null || oldest.hits <= 0 || chances <= 0) {
          return oldest;
        }
        spare(oldest);
      } else if (oldest.hits > 0 || oldest.weight() <= protectedRoom(capacity)) {
        probation.remove(oldest);
        oldest.hits = 0;
        protectedQueue.add(oldest);
      } else {
        return oldest;
      }
    }
  }

  @Override
  public void onEviction(Entry<K, V> victim) {
    if (history == null || !history.suits(size())) {
      history = new History(size());
    }
    history.add(victim.hash, tick, age(victim), protectedQueue.holds(victim));
  }

  private void spare(Entry<K, V> entry) {
    entry.hits--;
    protectedQueue.requeue(entry);
  }

  private long protectedRoom(long capacity) {
    long probationTarget = Math.max(1, (long) ((double) capacity * probationRatio));
    return capacity - probationTarget - protectedQueue.weight();
  }

  private int age(Entry<K, V> entry) {
    return (tick - entry.last) & 0xFFFF;
  }

  private int size() {
    return probation.size() + protectedQueue.size();
  }
}
