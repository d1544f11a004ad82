package dev.holdfast.jcache.manager;

import static java.util.Objects.requireNonNull;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.jcache.AbstractCache;
import dev.holdfast.jcache.Closing;
import dev.holdfast.jcache.RemoteCache;
import dev.holdfast.jcache.Unwrap;
import dev.holdfast.runtime.Log;
import dev.holdfast.settings.Foreign;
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
  private static final String DECLARED_HINT =
      ", or set holdfast.manager.declare-caches=false so that only code creates it";

  private final CachingProvider provider;
  private final URI uri;
  private final ClassLoader classLoader;
  private final Properties properties;
  private final Settings settings;
  private final Consumer<CacheManager> onClose;

  private final CacheMaker maker;
  private final Map<String, ManagedCache> caches = new ConcurrentHashMap<>();
  private final ReentrantLock creation = new ReentrantLock();

  /** Names whose factories are running, on the thread that holds {@link #creation}. */
  private final Set<String> beingMade = new HashSet<>();

  /** Where each cache in Redis left its entries, which code rather than settings may have said. */
  private final Map<String, HoldfastConfiguration<?, ?>> waysToEntries = new ConcurrentHashMap<>();

  /** The caches that the settings name, less those that have been closed or destroyed. */
  private final Set<String> declared = ConcurrentHashMap.newKeySet();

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
    this.settings =
        Settings.load(
            uri,
            classLoader,
            properties,
            System.getenv(),
            Extension.COMPAT.find(Foreign.class, classLoader));
    this.onClose = onClose;
    this.maker = new CacheMaker(this, settings);
    declared.addAll(settings.cacheNames());
  }

  @Override
  public <K, V, C extends Configuration<K, V>> Cache<K, V> createCache(
      String name, C configuration) {
    checkName(name);
    requireNonNull(configuration, "configuration is null");
    creation.lock();
    try {
      boolean inForeignFile = settings.isDeclaredByForeignFile(name);
      if (find(name) != null
          || (inForeignFile && declared.contains(name) && Settings.isForeign(configuration))) {
        throw new CacheException(
            Log.about(
                name,
                "it already exists; get it with getCache"
                    + (inForeignFile
                        ? ", or take it out of the file"
                        : settings.cacheNames().contains(name) ? DECLARED_HINT : "")));
      }
      return requireNonNull(typed(create(name, configuration)));
    } finally {
      creation.unlock();
    }
  }

  private <K, V> ManagedCache create(String name, Configuration<K, V> fromCode) {
    checkOpen();
    if (!beingMade.add(name)) {
      throw new CacheException(Log.about(name, "one of its own factories asked for it"));
    }
    try {
      ManagedCache made = maker.make(name, settings.resolve(name, fromCode), this::forget);
      caches.put(name, made);
      waysToEntries.compute(name, (unused, earlier) -> wayToEntries(made.configuration));
      if (closed) {
        made.cache.close();
        checkOpen();
      }
      settings.report(name, made.configuration);
      return made;
    } finally {
      beingMade.remove(name);
    }
  }

  @Override
  public <K, V> @Nullable Cache<K, V> getCache(String name, Class<K> keyType, Class<V> valueType) {
    checkName(name);
    requireNonNull(keyType, "keyType is null");
    requireNonNull(valueType, "valueType is null");
    ManagedCache cache = findOrOpen(name, keyType, valueType);
    if (cache != null) {
      checkType(name, "key", cache.configuration.getKeyType(), keyType);
      checkType(name, "value", cache.configuration.getValueType(), valueType);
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
  private static <K, V> @Nullable Cache<K, V> typed(@Nullable ManagedCache managed) {
    return managed == null ? null : (Cache<K, V>) managed.cache;
  }

  /** Returns the open cache of that name, opening it if the settings name it. */
  private <K, V> @Nullable ManagedCache findOrOpen(
      String name, Class<K> keyType, Class<V> valueType) {
    ManagedCache cache = find(name);
    if (cache != null || !settings.cacheNames().contains(name)) {
      return cache;
    }
    creation.lock();
    try {
      cache = find(name);
      if (cache == null) {
        cache = create(name, new MutableConfiguration<K, V>().setTypes(keyType, valueType));
        settings.reportDeclared(name);
      }
      return cache;
    } finally {
      creation.unlock();
    }
  }

  private @Nullable ManagedCache find(String name) {
    ManagedCache managed = caches.get(name);
    if (managed != null && managed.cache.isClosed()) {
      managed.hideBeans(); // Its closer may not have got that far.
      return null;
    }
    return managed;
  }

  @Override
  public Iterable<String> getCacheNames() {
    checkOpen();
    Set<String> names = new TreeSet<>(declared);
    caches.forEach(
        (name, managed) -> {
          if (managed.cache.isClosed()) {
            names.remove(name);
          } else {
            names.add(name);
          }
        });
    return Collections.unmodifiableSet(names);
  }

  @Override
  public void destroyCache(String name) {
    checkName(name);
    ManagedCache open = find(name);
    ManagedCache managed = open != null ? open : openToDestroy(name);
    if (managed == null) {
      destroyFiles(name);
      declared.remove(name);
      return;
    }
    Cache<?, ?> cache = managed.cache;
    try {
      if (cache instanceof RemoteCache<?, ?> remote) {
        remote.erase();
      }
    } catch (RuntimeException e) {
      if (open == null) {
        cache.close();
      }
      throw e;
    }
    waysToEntries.remove(name);
    declared.remove(name);
    cache.close();
  }

  private void destroyFiles(String name) {
    creation.lock();
    try {
      if (find(name) == null) {
        maker.destroyFiles(name);
      }
    } finally {
      creation.unlock();
    }
  }

  /** Entries in Redis outlive a closed cache, so it is opened again, where nobody else sees it. */
  private @Nullable ManagedCache openToDestroy(String name) {
    HoldfastConfiguration<?, ?> way = waysToEntries.get(name);
    if (way == null && !settings.putsInRedis(name)) {
      return null;
    }
    HoldfastConfiguration<?, ?> resolved =
        way != null
            ? settings.resolve(name, way)
            : settings.resolve(name, new HoldfastConfiguration<>());
    resolved.setManagementEnabled(false);
    resolved.setStatisticsEnabled(false);
    creation.lock();
    try {
      return maker.make(name, resolved, closing -> {});
    } finally {
      creation.unlock();
    }
  }

  /**
   * Returns as much of a configuration as it takes to reach its entries, or null if they end with
   * it.
   */
  private static <K, V> @Nullable HoldfastConfiguration<K, V> wayToEntries(
      HoldfastConfiguration<K, V> made) {
    return made.getRedis() == null
        ? null
        : new HoldfastConfiguration<K, V>()
            .setRedis(made.getRedis())
            .setRedisCredentialsFactory(made.getRedisCredentialsFactory());
  }

  /** A cache that could not be made was never listed, and takes no name off the list. */
  private void forget(ManagedCache closing) {
    String name = closing.cache.getName();
    if (caches.get(name) == closing) {
      declared.remove(name);
      caches.remove(name, closing);
    }
  }

  @Override
  public void enableManagement(String name, boolean enabled) {
    administer(name, cache -> cache.enableManagement(enabled));
  }

  @Override
  public void enableStatistics(String name, boolean enabled) {
    administer(name, cache -> cache.enableStatistics(enabled));
  }

  private void administer(String name, Consumer<ManagedCache> change) {
    checkName(name);
    ManagedCache cache = findOrOpen(name, Object.class, Object.class);
    if (cache != null) {
      change.accept(cache);
    }
  }

  @Override
  public void close() {
    closed = true;
    onClose.accept(this);
    settings.reportClosing();
    Closing.closeAll(
        caches.values().stream().<AbstractCache<?, ?>>map(managed -> managed.cache).toList(),
        (name, failure) -> Log.warn(name, "closing failed", failure));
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
