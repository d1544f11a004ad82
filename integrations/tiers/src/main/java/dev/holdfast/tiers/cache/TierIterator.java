package dev.holdfast.tiers.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.jcache.CacheEntry;
import dev.holdfast.jcache.Copies;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.Statistics;
import dev.holdfast.runtime.Lifetime;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * Walks a tier's keys, and reads each entry as it comes to it. Each one returned is a hit and an
 * access.
 */
final class TierIterator<K, V> implements Iterator<Cache.Entry<K, V>> {
  private record Upcoming<K, V>(Found<K> found, V value) {}

  private final Cache<K, V> cache;
  private final Lifetime lifetime;
  private final Statistics statistics;
  private final Copies copies;
  private final TierStore<K, V> store;
  private final Reads<K, V> reads;
  private final Iterator<K> keys;
  private @Nullable Upcoming<K, V> upcoming;
  private @Nullable K returned;

  TierIterator(Cache<K, V> cache, Parts<K, V> parts, TierStore<K, V> store, Reads<K, V> reads) {
    this.cache = cache;
    this.lifetime = parts.lifetime;
    this.statistics = parts.statistics;
    this.copies = parts.copies;
    this.store = store;
    this.reads = reads;
    this.keys = store.keys();
  }

  @Override
  public boolean hasNext() {
    if (upcoming == null) {
      upcoming = nextPresent();
    }
    lifetime.checkOpen(); // Or a walk that closing has cut short would look complete.
    return upcoming != null;
  }

  private @Nullable Upcoming<K, V> nextPresent() {
    while (keys.hasNext()) {
      Found<K> found = store.findLive(keys.next());
      V value = found == null ? null : store.entries.valueOf(found);
      if (found != null && value != null) {
        return new Upcoming<>(found, value);
      }
    }
    return null;
  }

  @Override
  public Cache.Entry<K, V> next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Upcoming<K, V> next = requireNonNull(upcoming);
    upcoming = null;
    if (!store.entries.clock.isAhead(next.found.deadline())) {
      // It has expired since hasNext, whose promise must be kept even if no other is left.
      next = Objects.requireNonNullElse(nextPresent(), next);
    }
    Found<K> found = next.found;
    if (store.entries.clock.isAhead(found.deadline())) {
      reads.renew(found.key(), next.value, found.place(), found.deadline());
    }
    statistics.countRead(true);
    returned = found.key();
    return new CacheEntry<>(copies.of(found.key()), copies.of(next.value));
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
