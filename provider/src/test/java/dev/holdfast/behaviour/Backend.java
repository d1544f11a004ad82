package dev.holdfast.behaviour;

import dev.holdfast.HoldfastConfiguration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

/** A system of record behind a loader and a writer. It notes each call, and has hooks in them. */
class Backend<K, V> implements CacheLoader<K, V>, CacheWriter<K, V> {
  final Map<K, V> rows = new ConcurrentHashMap<>();

  /** The keys of each call of the loader. */
  final Queue<List<K>> loads = new ConcurrentLinkedQueue<>();

  /** Each change taken, as {@code key=value} or {@code -key}. */
  final Queue<String> writes = new ConcurrentLinkedQueue<>();

  volatile Consumer<K> afterRead = key -> {};
  volatile Consumer<K> beforeWrite = key -> {};
  volatile Consumer<K> afterWrite = key -> {};

  final HoldfastConfiguration<K, V> loading(HoldfastConfiguration<K, V> configuration) {
    return configuration.setReadThrough(true).setCacheLoaderFactory(() -> this);
  }

  final HoldfastConfiguration<K, V> writing(HoldfastConfiguration<K, V> configuration) {
    return configuration.setWriteThrough(true).setCacheWriterFactory(() -> this);
  }

  @Override
  public V load(K key) {
    return loadAll(List.of(key)).get(key);
  }

  @Override
  public Map<K, V> loadAll(Iterable<? extends K> keys) {
    List<K> asked = new ArrayList<>();
    keys.forEach(asked::add);
    loads.add(asked);
    Map<K, V> found = new HashMap<>();
    asked.forEach(key -> found.put(key, read(key)));
    asked.forEach(afterRead);
    return found;
  }

  V read(K key) {
    return rows.get(key);
  }

  @Override
  public void write(Cache.Entry<? extends K, ? extends V> entry) {
    beforeWrite.accept(entry.getKey());
    rows.put(entry.getKey(), entry.getValue());
    writes.add(entry.getKey() + "=" + entry.getValue());
    afterWrite.accept(entry.getKey());
  }

  @Override
  @SuppressWarnings("unchecked") // JCache types a deleted key as Object.
  public void delete(Object key) {
    beforeWrite.accept((K) key);
    rows.remove(key);
    writes.add("-" + key);
    afterWrite.accept((K) key);
  }

  @Override
  public void writeAll(Collection<Cache.Entry<? extends K, ? extends V>> entries) {
    takeEach(entries, this::write);
  }

  @Override
  public void deleteAll(Collection<?> keys) {
    takeEach(keys, this::delete);
  }

  /** As JCache asks, a failure leaves in the collection what was not taken. */
  private static <T> void takeEach(Collection<T> items, Consumer<? super T> action) {
    for (Iterator<T> remaining = items.iterator(); remaining.hasNext(); remaining.remove()) {
      action.accept(remaining.next());
    }
  }
}
