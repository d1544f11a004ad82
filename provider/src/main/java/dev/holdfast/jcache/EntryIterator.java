package dev.holdfast.jcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.runtime.Lifetime;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * What JCache asks of an iterator, over a store's own form of an entry. Each one returned is a hit
 * and an access.
 */
public abstract class EntryIterator<K, V, E> implements Iterator<Cache.Entry<K, V>> {
  private final Cache<K, V> cache;
  private final Lifetime lifetime;
  private final Copies copies;
  private @Nullable E upcoming;
  private @Nullable K returned;

  protected EntryIterator(Cache<K, V> cache, Lifetime lifetime, Copies copies) {
    this.cache = cache;
    this.lifetime = lifetime;
    this.copies = copies;
  }

  /** Returns the next entry that is live, or null at the end. */
  protected abstract @Nullable E nextPresent();

  protected abstract boolean isLive(E entry);

  /** Counts a hit, renews the entry, and returns the cache's own key and value. */
  protected abstract Map.Entry<K, V> access(E entry);

  @Override
  public final boolean hasNext() {
    if (upcoming == null) {
      upcoming = nextPresent();
    }
    lifetime.checkOpen(); // Or a walk that closing has cut short would look complete.
    return upcoming != null;
  }

  @Override
  public final Cache.Entry<K, V> next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    E entry = requireNonNull(upcoming);
    upcoming = null;
    if (!isLive(entry)) {
      // It has expired since hasNext, whose promise must be kept even if no other is left.
      entry = Objects.requireNonNullElse(nextPresent(), entry);
    }
    Map.Entry<K, V> own = access(entry);
    returned = own.getKey();
    return new CacheEntry<>(copies.ofKey(own.getKey()), copies.of(own.getValue()));
  }

  @Override
  public final void remove() {
    K key = returned;
    if (key == null) {
      throw new IllegalStateException("remove() needs a next() before it");
    }
    returned = null;
    cache.remove(key);
  }
}
