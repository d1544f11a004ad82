package dev.holdfast;

import javax.cache.event.CacheEntryListener;

/**
 * Hears when the cache has finished with a value, at the moment described by {@link Releasable}.
 * Register it like any JCache listener. It is called by whichever thread drops the last reference,
 * so its configuration's filter and synchronous flag do not apply. Anything thrown is logged.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@FunctionalInterface
public interface CacheEntryReleasedListener<K, V> extends CacheEntryListener<K, V> {

  /** Called once for each stored value; under store-by-value, with copies. */
  void removedFromCache(K key, V value, RemovalCause cause);
}
