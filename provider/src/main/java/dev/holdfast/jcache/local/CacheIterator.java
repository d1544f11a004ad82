package dev.holdfast.jcache.local;

import static java.util.Objects.requireNonNull;

import dev.holdfast.core.Lookups;
import dev.holdfast.core.entry.Deadlines;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.jcache.CacheEntry;
import dev.holdfast.jcache.Copies;
import dev.holdfast.runtime.Lifetime;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** Walks a local cache without locks or pins. Each entry returned is a hit and an access. */
final class CacheIterator<K, V> implements Iterator<Cache.Entry<K, V>> {
  private final Cache<K, V> cache;
  private final Lifetime lifetime;
  private final Lookups<K, V> lookups;
  private final Deadlines deadlines;
  private final Reads<K, V> reads;
  private final Copies copies;
  private final Iterator<Entry<K, V>> entries;
  private @Nullable Entry<K, V> upcoming;
  private @Nullable K returned;

  CacheIterator(
      Cache<K, V> cache,
      Lifetime lifetime,
      Lookups<K, V> lookups,
      Deadlines deadlines,
      Reads<K, V> reads,
      Copies copies) {
    this.cache = cache;
    this.lifetime = lifetime;
    this.lookups = lookups;
    this.deadlines = deadlines;
    this.reads = reads;
    this.copies = copies;
    this.entries = lookups.entries();
  }

  @Override
  public boolean hasNext() {
    if (upcoming == null) {
      upcoming = nextPresent();
    }
    lifetime.checkOpen(); // Or a walk that closing has cut short would look complete.
    return upcoming != null;
  }

  /** The walk reads a few entries at a time, so what it hands over may have been replaced since. */
  private @Nullable Entry<K, V> nextPresent() {
    while (entries.hasNext()) {
      Entry<K, V> entry = lookups.current(entries.next());
      if (entry != null && deadlines.isLive(entry)) {
        return entry;
      }
    }
    return null;
  }

  @Override
  public Cache.Entry<K, V> next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Entry<K, V> entry = requireNonNull(upcoming);
    upcoming = null;
    if (!deadlines.isLive(entry)) {
      // It has expired since hasNext, whose promise must be kept even if no other is left.
      entry = Objects.requireNonNullElse(nextPresent(), entry);
    }
    reads.renew(entry);
    reads.countHit();
    returned = entry.key;
    return new CacheEntry<>(copies.of(entry.key), copies.of(entry.value()));
  }

  @Override
  public void remove() {
    K key = returned;
    if (key == null) {
      throw new IllegalStateException("remove() needs a next() before it");
    }
    returned = null;
    cache.remove(key);
  }
}
