package dev.holdfast.benchmarks.caches;

import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryUpdatedListener;
import org.jspecify.annotations.Nullable;

/** Holdfast, its JCache peers, and two references that do not pay for JCache. */
public enum Provider {
  HOLDFAST("Holdfast"),
  CAFFEINE("Caffeine"),
  CACHE2K("cache2k"),
  EHCACHE("Ehcache"),
  CAFFEINE_NATIVE("Caffeine, native"),
  MAP("ConcurrentHashMap");

  public static final List<Provider> ALL = List.of(values());
  public static final List<Provider> JCACHE = List.of(HOLDFAST, CAFFEINE, CACHE2K, EHCACHE);
  public static final List<Provider> PEERS = List.of(CAFFEINE, CACHE2K, EHCACHE);

  private static final AtomicInteger opened = new AtomicInteger();

  /** Held, or its level would be forgotten. A line for each of thousands of caches is of no use. */
  private static final Logger SETTINGS_LOG = Logger.getLogger("dev.holdfast.settings");

  static {
    SETTINGS_LOG.setLevel(Level.WARNING);
  }

  private final String title;

  Provider(String title) {
    this.title = title;
  }

  public String title() {
    return title;
  }

  /** Opens an empty cache. The map ignores the spec: it has no bound and no features. */
  public <K, V> Subject<K, V> open(Spec<K, V> spec) {
    return switch (this) {
      case HOLDFAST ->
          create("dev.holdfast.HoldfastCachingProvider", Configurations.holdfast(spec), spec);
      case CAFFEINE ->
          create(
              "com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider",
              Configurations.caffeine(spec),
              spec);
      case CACHE2K ->
          create("org.cache2k.jcache.provider.JCacheProvider", Configurations.cache2k(spec), spec);
      case EHCACHE ->
          create("org.ehcache.jsr107.EhcacheCachingProvider", Configurations.ehcache(spec), spec);
      case CAFFEINE_NATIVE -> new OfCaffeine<>(Configurations.nativeCaffeine(spec));
      case MAP -> new OfMap<>(new ConcurrentHashMap<>());
    };
  }

  private static <K, V> Subject<K, V> create(
      String provider, Configuration<K, V> configuration, Spec<K, V> spec) {
    CacheManager manager = Caching.getCachingProvider(provider).getCacheManager();
    String name = "cache" + opened.incrementAndGet();
    Cache<K, V> cache = manager.createCache(name, configuration);
    if (spec.has(Spec.Feature.STATISTICS)) {
      manager.enableStatistics(name, true);
    }
    if (spec.listener != null) {
      Listener<K, V> listener = new Listener<>(spec.listener);
      cache.registerCacheEntryListener(
          new MutableCacheEntryListenerConfiguration<>(
              () -> listener, null, /* isOldValueRequired= */ false, /* isSynchronous= */ true));
    }
    return new OfJCache<>(cache);
  }

  private record Listener<K, V>(Consumer<? super V> consumer)
      implements CacheEntryCreatedListener<K, V>, CacheEntryUpdatedListener<K, V> {
    @Override
    public void onCreated(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
      for (var event : events) {
        consumer.accept(event.getValue());
      }
    }

    @Override
    public void onUpdated(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
      onCreated(events);
    }
  }

  private record OfJCache<K, V>(Cache<K, V> jcache) implements Subject<K, V> {
    @Override
    public @Nullable V get(K key) {
      return jcache.get(key);
    }

    @Override
    public void put(K key, V value) {
      jcache.put(key, value);
    }

    @Override
    public Stream<K> keys() {
      return StreamSupport.stream(jcache.spliterator(), false).map(Cache.Entry::getKey);
    }

    @Override
    public void close() {
      jcache.getCacheManager().destroyCache(jcache.getName());
    }
  }

  private record OfCaffeine<K, V>(com.github.benmanes.caffeine.cache.Cache<K, V> cache)
      implements Subject<K, V> {
    @Override
    public @Nullable V get(K key) {
      return cache.getIfPresent(key);
    }

    @Override
    public void put(K key, V value) {
      cache.put(key, value);
    }

    @Override
    public Stream<K> keys() {
      return cache.asMap().keySet().stream();
    }
  }

  private record OfMap<K, V>(ConcurrentHashMap<K, V> map) implements Subject<K, V> {
    @Override
    public @Nullable V get(K key) {
      return map.get(key);
    }

    @Override
    public void put(K key, V value) {
      map.put(key, value);
    }

    @Override
    public Stream<K> keys() {
      return map.keySet().stream();
    }
  }
}
