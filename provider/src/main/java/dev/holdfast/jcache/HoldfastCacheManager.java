package dev.holdfast.jcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.core.Log;
import dev.holdfast.settings.Settings;
import java.net.URI;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/**
 * The caches of one URI and class loader. Looking a cache up takes no lock. Making one does, so of
 * racing calls only the winner runs any factory, and nobody sees a cache before it is whole.
 */
public final class HoldfastCacheManager implements CacheManager {
  private final CachingProvider provider;
  private final URI uri;
  private final ClassLoader classLoader;
  private final Properties properties;
  private final Settings settings;
  private final Consumer<CacheManager> onClose;

  private final Map<String, AbstractCache<?, ?>> caches = new ConcurrentHashMap<>();
  private final ReentrantLock creation = new ReentrantLock();

  /** Names whose factories are running, on the thread that holds {@link #creation}. */
  private final Set<String> beingMade = new HashSet<>();

  /** Where each cache in Redis left its entries, which code rather than settings may have said. */
  private final Map<String, String> redisUrls = new ConcurrentHashMap<>();

  /** Found when the first cache needs it; guarded by {@link #creation}. */
  private RemoteCache.@Nullable Opener redis;

  private volatile boolean closed;

  /**
   * Reads the settings, and starts nothing.
   *
   * @param onClose tells the provider that this manager is closing
   */
  public HoldfastCacheManager(
      CachingProvider provider,
      URI uri,
      ClassLoader classLoader,
      Properties properties,
      Consumer<CacheManager> onClose) {
    this.provider = provider;
    this.uri = uri;
    this.classLoader = classLoader;
    this.properties = properties;
    this.settings = Settings.load(uri, classLoader, properties);
    this.onClose = onClose;
  }

  @Override
  public <K, V, C extends Configuration<K, V>> Cache<K, V> createCache(
      String name, C configuration) {
    checkName(name);
    requireNonNull(configuration, "configuration is null");
    creation.lock();
    try {
      if (find(name) != null) {
        throw new CacheException(Log.about(name, "it already exists; get it with getCache"));
      }
      return create(name, configuration);
    } finally {
      creation.unlock();
    }
  }

  private <K, V> AbstractCache<K, V> create(String name, Configuration<K, V> fromCode) {
    checkOpen();
    if (!beingMade.add(name)) {
      throw new CacheException(Log.about(name, "one of its own factories asked for it"));
    }
    try {
      AbstractCache<K, V> cache = start(new Parts<>(this, name, settings.resolve(name, fromCode)));
      caches.put(name, cache);
      redisUrls.compute(name, (unused, earlier) -> cache.parts.configuration.getRedis());
      if (closed) {
        cache.close();
        checkOpen();
      }
      return cache;
    } finally {
      beingMade.remove(name);
    }
  }

  private <K, V> AbstractCache<K, V> start(Parts<K, V> parts) {
    AbstractCache<K, V> cache = null;
    try {
      cache = place(parts);
      parts.listeners.setSource(cache);
      cache.administration.start();
      cache.enableStatistics(parts.configuration.isStatisticsEnabled());
      if (cache instanceof RemoteCache<K, V> remote) {
        remote.start();
      }
      return cache;
    } catch (Throwable e) {
      if (cache != null) {
        cache.close();
      }
      parts.resources.closeAll();
      throw e;
    }
  }

  /** Decides where a cache's entries live. */
  private <K, V> AbstractCache<K, V> place(Parts<K, V> parts) {
    if (parts.configuration.getRedis() == null) {
      return new LocalCache<>(parts);
    }
    if (redis == null) {
      redis = RemoteCache.findRedis(parts.name, classLoader);
    }
    return redis.open(parts);
  }

  @Override
  public <K, V> @Nullable Cache<K, V> getCache(String name, Class<K> keyType, Class<V> valueType) {
    checkName(name);
    requireNonNull(keyType, "keyType is null");
    requireNonNull(valueType, "valueType is null");
    AbstractCache<?, ?> cache = findOrOpen(name, keyType, valueType);
    if (cache != null) {
      checkType(name, "key", cache.parts.configuration.getKeyType(), keyType);
      checkType(name, "value", cache.parts.configuration.getValueType(), valueType);
    }
    return typed(cache);
  }

  private static void checkType(String name, String role, Class<?> configured, Class<?> asked) {
    if (configured != asked) {
      throw new ClassCastException(
          Log.about(
              name,
              "its %s type is %s, not %s".formatted(role, configured.getName(), asked.getName())));
    }
  }

  @Override
  public <K, V> @Nullable Cache<K, V> getCache(String name) {
    checkName(name);
    return typed(findOrOpen(name, Object.class, Object.class));
  }

  @SuppressWarnings("unchecked") // JCache leaves these types to the caller.
  private static <K, V> @Nullable Cache<K, V> typed(@Nullable Cache<?, ?> cache) {
    return (Cache<K, V>) cache;
  }

  /** Returns the open cache of that name, opening it if the settings name it. */
  private <K, V> @Nullable AbstractCache<?, ?> findOrOpen(
      String name, Class<K> keyType, Class<V> valueType) {
    AbstractCache<?, ?> cache = find(name);
    if (cache != null || !settings.cacheNames().contains(name)) {
      return cache;
    }
    creation.lock();
    try {
      cache = find(name);
      return cache != null
          ? cache
          : create(name, new MutableConfiguration<K, V>().setTypes(keyType, valueType));
    } finally {
      creation.unlock();
    }
  }

  private @Nullable AbstractCache<?, ?> find(String name) {
    AbstractCache<?, ?> cache = caches.get(name);
    if (cache != null && cache.isClosed()) {
      cache.administration.close(); // Its closer may not have got that far.
      return null;
    }
    return cache;
  }

  @Override
  public Iterable<String> getCacheNames() {
    checkOpen();
    Set<String> names = new TreeSet<>(settings.cacheNames());
    names.addAll(caches.keySet());
    return Collections.unmodifiableSet(names);
  }

  @Override
  public void destroyCache(String name) {
    checkName(name);
    AbstractCache<?, ?> open = find(name);
    AbstractCache<?, ?> cache = open != null ? open : openToDestroy(name);
    if (cache == null) {
      return;
    }
    try {
      if (cache instanceof RemoteCache<?, ?>) {
        cache.clear();
      }
    } catch (RuntimeException e) {
      if (open == null) {
        cache.close();
      }
      throw e;
    }
    redisUrls.remove(name);
    cache.close();
  }

  /** Entries in Redis outlive a closed cache, so it is opened again, where nobody else sees it. */
  private @Nullable AbstractCache<?, ?> openToDestroy(String name) {
    String url = redisUrls.get(name);
    if (url == null && !settings.putsInRedis(name)) {
      return null;
    }
    HoldfastConfiguration<Object, Object> fromCode = new HoldfastConfiguration<>();
    if (url != null) {
      fromCode.setRedis(url);
    }
    HoldfastConfiguration<Object, Object> resolved = settings.resolve(name, fromCode);
    resolved.setManagementEnabled(false);
    resolved.setStatisticsEnabled(false);
    creation.lock();
    try {
      return start(new Parts<>(this, name, resolved));
    } finally {
      creation.unlock();
    }
  }

  void forget(AbstractCache<?, ?> closing) {
    caches.remove(closing.getName(), closing);
  }

  @Override
  public void enableManagement(String name, boolean enabled) {
    administer(name, cache -> cache.administration.enableManagement(enabled));
  }

  @Override
  public void enableStatistics(String name, boolean enabled) {
    administer(name, cache -> cache.enableStatistics(enabled));
  }

  private void administer(String name, Consumer<AbstractCache<?, ?>> change) {
    checkName(name);
    AbstractCache<?, ?> cache = findOrOpen(name, Object.class, Object.class);
    if (cache != null) {
      change.accept(cache);
    }
  }

  @Override
  public void close() {
    closed = true;
    onClose.accept(this);
    for (AbstractCache<?, ?> cache : caches.values()) {
      try {
        cache.close();
      } catch (RuntimeException e) {
        Log.warn(cache.getName(), "closing failed", e);
      }
    }
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  private void checkName(String name) {
    checkOpen();
    requireNonNull(name, "cacheName is null");
  }

  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("The cache manager " + uri + " is closed");
    }
  }

  @Override
  public CachingProvider getCachingProvider() {
    return provider;
  }

  @Override
  public URI getURI() {
    return uri;
  }

  @Override
  public ClassLoader getClassLoader() {
    return classLoader;
  }

  @Override
  public Properties getProperties() {
    return properties;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrap.as(this, type);
  }
}
