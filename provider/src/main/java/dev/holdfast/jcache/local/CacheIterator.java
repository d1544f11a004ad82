package dev.holdfast.jcache.local;

import dev.holdfast.core.Lookups;
import dev.holdfast.core.entry.Deadlines;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.jcache.Copies;
import dev.holdfast.jcache.EntryIterator;
import dev.holdfast.runtime.Lifetime;
import java.util.Iterator;
import java.util.Map;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** Walks a local cache without locks or pins. */
final class CacheIterator<K, V> extends EntryIterator<K, V, Entry<K, V>> {
  private final Lookups<K, V> lookups;
  private final Deadlines deadlines;
  private final Reads<K, V> reads;
  private final Iterator<Entry<K, V>> entries;

  CacheIterator(
      Cache<K, V> cache,
      Lifetime lifetime,
      Lookups<K, V> lookups,
      Deadlines deadlines,
      Reads<K, V> reads,
      Copies copies) {
    super(cache, lifetime, copies);
    this.lookups = lookups;
    this.deadlines = deadlines;
    this.reads = reads;
    this.entries = lookups.entries();
  }

  /** The walk reads a few entries at a time, so what it hands over may have been replaced since. */
  @Override
  protected @Nullable Entry<K, V> nextPresent() {
    while (entries.hasNext()) {
      Entry<K, V> entry = lookups.current(entries.next());
      if (entry != null && isLive(entry)) {
        return entry;
      }
    }
    return null;
  }

  @Override
  protected boolean isLive(Entry<K, V> entry) {
    return deadlines.isLive(entry);
  }

  @Override
  protected Map.Entry<K, V> access(Entry<K, V> entry) {
    reads.renew(entry);
    reads.countHit();
    return Map.entry(entry.key, entry.value());
  }
}
