package dev.holdfast.spring.boot.starter;

import java.net.URI;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/** A context's JCache manager, which tells of each cache as it is made, whoever makes it. */
final class ContextManager implements CacheManager {
  private final CacheManager manager;
  private final List<Consumer<Cache<?, ?>>> watchers;
  private final boolean closes;

  ContextManager(CacheManager manager) {
    this(manager, new CopyOnWriteArrayList<>(), true);
  }

  private ContextManager(
      CacheManager manager, List<Consumer<Cache<?, ?>>> watchers, boolean closes) {
    this.manager = manager;
    this.watchers = watchers;
    this.closes = closes;
  }

  /**
   * Returns the same manager for Hibernate, which closes what it is lent while beans still need it.
   */
  CacheManager lent() {
    return new ContextManager(manager, watchers, false);
  }

  /** Shows the watcher each cache that there is or will be, some of them twice. */
  void watch(Consumer<Cache<?, ?>> watcher) {
    watchers.add(watcher);
    for (String name : manager.getCacheNames()) {
      Cache<?, ?> cache = manager.getCache(name);
      if (cache != null) {
        watcher.accept(cache);
      }
    }
  }

  /** Returns the named cache, creating it if there is none. */
  Cache<?, ?> open(String name, Configuration<?, ?> ifAbsent) {
    Cache<?, ?> cache = manager.getCache(name);
    try {
      return cache != null ? cache : createCache(name, ifAbsent);
    } catch (CacheException failure) {
      Cache<?, ?> createdMeanwhile = manager.getCache(name);
      if (createdMeanwhile == null) {
        throw failure;
      }
      return createdMeanwhile;
    }
  }

  @Override
  public <K, V, C extends Configuration<K, V>> Cache<K, V> createCache(
      String name, C configuration) {
    Cache<K, V> cache = manager.createCache(name, configuration);
    watchers.forEach(watcher -> watcher.accept(cache));
    return cache;
  }

  @Override
  public void close() {
    if (closes) {
      manager.close();
    }
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return type.isInstance(this) ? type.cast(this) : manager.unwrap(type);
  }

  @Override
  public <K, V> @Nullable Cache<K, V> getCache(String name, Class<K> keyType, Class<V> valueType) {
    return manager.getCache(name, keyType, valueType);
  }

  @Override
  public <K, V> @Nullable Cache<K, V> getCache(String name) {
    return manager.getCache(name);
  }

  @Override
  public Iterable<String> getCacheNames() {
    return manager.getCacheNames();
  }

  @Override
  public void destroyCache(String name) {
    manager.destroyCache(name);
  }

  @Override
  public void enableManagement(String name, boolean enabled) {
    manager.enableManagement(name, enabled);
  }

  @Override
  public void enableStatistics(String name, boolean enabled) {
    manager.enableStatistics(name, enabled);
  }

  @Override
  public boolean isClosed() {
    return manager.isClosed();
  }

  @Override
  public CachingProvider getCachingProvider() {
    return manager.getCachingProvider();
  }

  @Override
  public URI getURI() {
    return manager.getURI();
  }

  @Override
  public ClassLoader getClassLoader() {
    return manager.getClassLoader();
  }

  @Override
  public Properties getProperties() {
    return manager.getProperties();
  }
}
