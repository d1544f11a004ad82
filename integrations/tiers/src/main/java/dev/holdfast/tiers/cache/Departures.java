package dev.holdfast.tiers.cache;

import dev.holdfast.RemovalCause;
import dev.holdfast.jcache.Listeners;
import dev.holdfast.jcache.Parts;
import dev.holdfast.runtime.Counter;
import dev.holdfast.runtime.Counters;
import dev.holdfast.runtime.Nesting;
import dev.holdfast.tiers.encoding.Encoding;
import dev.holdfast.tiers.records.Place;
import dev.holdfast.tiers.records.Tier;
import dev.holdfast.tiers.records.TierRecord;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * Hears from the tier what has become of entries, and tells the heap, the counters and listeners.
 */
final class Departures<K, V> implements Tier.Observer {
  private final HotCopies<K, V> hot;
  private final Encoding<K, V> encoding;
  private final Listeners<K, V> listeners;
  private final Counters counters;

  /** Evicted under a lock, and yet to be told of. */
  private final Queue<TierRecord> evicted = new ConcurrentLinkedQueue<>();

  /** A listener's own writes leave the queue to the loop that called it. */
  private final Set<Thread> telling = ConcurrentHashMap.newKeySet();

  Departures(Parts<K, V> parts, HotCopies<K, V> hot, Encoding<K, V> encoding) {
    this.hot = hot;
    this.encoding = encoding;
    this.listeners = parts.listeners;
    this.counters = parts.statistics.counters;
  }

  @Override
  public void changed(int code) {
    hot.changed(code);
  }

  @Override
  public void changedAll() {
    hot.cache.invalidateAll();
  }

  @Override
  public void renewed(Place place, long deadline) {
    hot.renewed(place, deadline);
  }

  @Override
  public boolean wantsEvicted() {
    return listeners.hearsReleases();
  }

  @Override
  public void evicted(@Nullable TierRecord record) {
    counters.count(Counter.EVICTIONS);
    if (record != null) {
      evicted.add(record);
    }
  }

  /** The caller holds no lock and no claim. */
  void tellEvictions() {
    if (evicted.isEmpty() || !telling.add(Thread.currentThread())) {
      return;
    }
    try {
      for (TierRecord record; (record = evicted.poll()) != null; ) {
        tell(record, RemovalCause.EVICTED);
      }
    } finally {
      telling.remove(Thread.currentThread());
    }
  }

  void tell(TierRecord record, RemovalCause cause) {
    K key = encoding.key(record);
    V value = encoding.value(record);
    if (key != null && value != null) {
      tell(key, value, cause);
    }
  }

  void tell(K key, V value, RemovalCause cause) {
    Nesting.enter();
    try {
      listeners.released(key, value, cause);
    } finally {
      Nesting.exit();
    }
  }
}
