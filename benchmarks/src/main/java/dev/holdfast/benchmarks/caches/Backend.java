package dev.holdfast.benchmarks.caches;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.ehcache.spi.loaderwriter.CacheLoaderWriter;
import org.jspecify.annotations.Nullable;

/**
 * A spec's loader and writer, in JCache's terms and in Ehcache's, which has no one without the
 * other.
 */
record Backend<K, V>(Spec<K, V> spec) implements CacheLoader<K, V>, CacheWriter<K, V> {
  @Override
  public @Nullable V load(K key) {
    return spec.loader == null ? null : spec.loader.apply(key);
  }

  @Override
  public Map<K, V> loadAll(Iterable<? extends K> keys) {
    Map<K, V> values = new HashMap<>();
    keys.forEach(key -> values.put(key, load(key)));
    return values;
  }

  @Override
  public void write(Cache.Entry<? extends K, ? extends V> entry) {
    write(entry.getValue());
  }

  private void write(V value) {
    if (spec.writer != null) {
      spec.writer.accept(value);
    }
  }

  @Override
  public void writeAll(Collection<Cache.Entry<? extends K, ? extends V>> entries) {
    entries.forEach(this::write);
  }

  @Override
  public void delete(Object key) {}

  @Override
  public void deleteAll(Collection<?> keys) {}

  CacheLoaderWriter<K, V> forEhcache() {
    return new CacheLoaderWriter<>() {
      @Override
      public @Nullable V load(K key) {
        return Backend.this.load(key);
      }

      @Override
      public void write(K key, V value) {
        Backend.this.write(value);
      }

      @Override
      public void delete(K key) {}
    };
  }
}
