package dev.holdfast.redis.testing;

import dev.holdfast.HoldfastConfiguration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

/** What a cache reads and writes through to. */
public final class Database implements CacheLoader<String, String>, CacheWriter<String, String> {
  public final Map<String, String> rows = new ConcurrentHashMap<>();

  /** Runs after each change of a row. */
  public volatile Runnable afterWrite = () -> {};

  public HoldfastConfiguration<String, String> behind(HoldfastConfiguration<String, String> cache) {
    return cache
        .setCacheLoaderFactory(() -> this)
        .setReadThrough(true)
        .setCacheWriterFactory(() -> this)
        .setWriteThrough(true);
  }

  @Override
  public String load(String key) {
    return rows.get(key);
  }

  @Override
  public Map<String, String> loadAll(Iterable<? extends String> keys) {
    Map<String, String> found = new HashMap<>();
    keys.forEach(key -> found.put(key, load(key)));
    return found;
  }

  @Override
  public void write(Cache.Entry<? extends String, ? extends String> entry) {
    rows.put(entry.getKey(), entry.getValue());
    afterWrite.run();
  }

  @Override
  public void writeAll(Collection<Cache.Entry<? extends String, ? extends String>> entries) {
    entries.forEach(this::write);
  }

  @Override
  public void delete(Object key) {
    rows.remove(key);
    afterWrite.run();
  }

  @Override
  public void deleteAll(Collection<?> keys) {
    keys.forEach(this::delete);
  }
}
