package dev.holdfast.tiers.cache;

import dev.holdfast.jcache.EntryIterator;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.Statistics;
import java.util.Iterator;
import java.util.Map;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** Walks a tier's keys, and reads each entry as it comes to it. */
final class TierIterator<K, V> extends EntryIterator<K, V, TierIterator.Read<K, V>> {
  record Read<K, V>(Found<K> found, V value) {}

  private final Statistics statistics;
  private final TierStore<K, V> store;
  private final Reads<K, V> reads;
  private final Iterator<K> keys;

  TierIterator(Cache<K, V> cache, Parts<K, V> parts, TierStore<K, V> store, Reads<K, V> reads) {
    super(cache, parts.lifetime, parts.copies);
    this.statistics = parts.statistics;
    this.store = store;
    this.reads = reads;
    this.keys = store.keys();
  }

  @Override
  protected @Nullable Read<K, V> nextPresent() {
    while (keys.hasNext()) {
      Found<K> found = store.findLive(keys.next());
      V value = found == null ? null : store.entries.valueOf(found);
      if (found != null && value != null) {
        return new Read<>(found, value);
      }
    }
    return null;
  }

  @Override
  protected boolean isLive(Read<K, V> read) {
    return store.entries.clock.isAhead(read.found.deadline());
  }

  @Override
  protected Map.Entry<K, V> access(Read<K, V> read) {
    Found<K> found = read.found;
    if (isLive(read)) {
      reads.renew(found.key(), read.value, found.place(), found.deadline());
    }
    statistics.countRead(true);
    return Map.entry(found.key(), read.value);
  }
}
