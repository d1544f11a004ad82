package dev.holdfast.features;

import dev.holdfast.HoldfastConfiguration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CacheWriterException;

/** A loader and writer that records its calls, such as "load a", and loads as the test says. */
final class Backend<K, V> implements CacheLoader<K, V>, CacheWriter<K, V> {
  final List<String> calls = new CopyOnWriteArrayList<>();
  volatile Function<K, V> source = key -> null;
  volatile boolean readOnly;

  HoldfastConfiguration<K, V> readThrough(HoldfastConfiguration<K, V> settings) {
    return settings.setCacheLoaderFactory(() -> this).setReadThrough(true);
  }

  HoldfastConfiguration<K, V> writeThrough(HoldfastConfiguration<K, V> settings) {
    return settings.setCacheWriterFactory(() -> this).setWriteThrough(true);
  }

  @Override
  public V load(K key) {
    calls.add("load " + key);
    return source.apply(key);
  }

  @Override
  public Map<K, V> loadAll(Iterable<? extends K> keys) {
    Map<K, V> loaded = new HashMap<>();
    keys.forEach(key -> loaded.put(key, load(key)));
    return loaded;
  }

  @Override
  public void write(Cache.Entry<? extends K, ? extends V> entry) {
    if (readOnly) {
      throw new CacheWriterException("read-only");
    }
    calls.add("write " + entry.getKey());
  }

  @Override
  public void writeAll(Collection<Cache.Entry<? extends K, ? extends V>> entries) {
    entries.forEach(this::write);
  }

  @Override
  public void delete(Object key) {
    calls.add("delete " + key);
  }

  @Override
  public void deleteAll(Collection<?> keys) {
    keys.forEach(this::delete);
  }
}
