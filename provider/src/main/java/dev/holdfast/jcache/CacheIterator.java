package dev.holdfast.jcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.core.Core;
import dev.holdfast.core.Entry;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** Walks a local cache without locks or pins. Each entry returned is a hit and an access. */
final class CacheIterator<K, V> implements Iterator<Cache.Entry<K, V>> {
  private final Cache<K, V> cache;
  private final Parts<K, V> parts;
  private final Core<K, V> core;
  private final Iterator<Entry<K, V>> entries;
  private @Nullable Entry<K, V> upcoming;
  private @Nullable K returned;

  CacheIterator(Cache<K, V> cache, Parts<K, V> parts, Core<K, V> core) {
    this.cache = cache;
    this.parts = parts;
    this.core = core;
    this.entries = core.entries();
  }

  @Override
  public boolean hasNext() {
    if (upcoming == null) {
      upcoming = nextPresent();
    }
    return upcoming != null;
  }

  /** The walk reads a chain at a time, so what it hands over may have been replaced since. */
  private @Nullable Entry<K, V> nextPresent() {
    while (entries.hasNext()) {
      Entry<K, V> entry = core.current(entries.next());
      if (entry != null && core.isLive(entry)) {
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
    if (!core.isLive(entry)) {
      // It has expired since hasNext, whose promise must be kept even if no other is left.
      entry = Objects.requireNonNullElse(nextPresent(), entry);
    }
    if (parts.expiry.renewsOnAccess() && core.isLive(entry)) {
      core.renew(entry, parts.expiry.access());
    }
    parts.statistics.countRead(true);
    returned = entry.key();
    return new CacheEntry<>(parts.copies.of(entry.key()), parts.copies.of(entry.value()));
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
