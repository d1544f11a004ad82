package dev.holdfast.stress;

import dev.holdfast.HoldfastConfiguration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

/** What lies behind a cache: a loader and writer whose bulk calls go key by key. */
public abstract class BackingStore<K, V> implements CacheLoader<K, V>, CacheWriter<K, V> {

  /** Makes the configuration read from and write to this store. */
  public final HoldfastConfiguration<K, V> behind(HoldfastConfiguration<K, V> configuration) {
    return configuration
        .setCacheLoaderFactory(() -> this)
        .setCacheWriterFactory(() -> this)
        .setReadThrough(true)
        .setWriteThrough(true);
  }

  @Override
  public final Map<K, V> loadAll(Iterable<? extends K> keys) {
    Map<K, V> loaded = new HashMap<>();
    keys.forEach(key -> loaded.put(key, load(key)));
    return loaded;
  }

  @Override
  public final void writeAll(Collection<Cache.Entry<? extends K, ? extends V>> entries) {
    for (var left = entries.iterator(); left.hasNext(); left.remove()) {
      write(left.next());
    }
  }

  @Override
  public final void deleteAll(Collection<?> keys) {
    for (Iterator<?> left = keys.iterator(); left.hasNext(); left.remove()) {
      delete(left.next());
    }
  }
}
