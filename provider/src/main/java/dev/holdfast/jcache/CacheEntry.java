package dev.holdfast.jcache;

import javax.cache.Cache;

/** A key and value as iterators and writers get them. Entries compare by identity. */
public final class CacheEntry<K, V> implements Cache.Entry<K, V> {
  private final K key;
  private final V value;

  public CacheEntry(K key, V value) {
    this.key = key;
    this.value = value;
  }

  @Override
  public K getKey() {
    return key;
  }

  @Override
  public V getValue() {
    return value;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrap.as(this, type);
  }

  @Override
  public String toString() {
    return key + "=" + value;
  }
}
