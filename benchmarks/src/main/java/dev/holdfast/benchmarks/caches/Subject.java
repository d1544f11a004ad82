package dev.holdfast.benchmarks.caches;

import java.util.stream.Stream;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * A cache or map under measurement. Each provider is one call behind this interface, and a JMH fork
 * loads one implementation, so the call is inlined and costs them all the same.
 */
public interface Subject<K, V> extends AutoCloseable {

  @Nullable V get(K key);

  void put(K key, V value);

  /** Returns the keys that a scan finds. */
  Stream<K> keys();

  /** Returns the cache itself, if this is a JCache provider's. */
  default Cache<K, V> jcache() {
    throw new UnsupportedOperationException("Not a JCache provider");
  }

  @Override
  default void close() {}
}
