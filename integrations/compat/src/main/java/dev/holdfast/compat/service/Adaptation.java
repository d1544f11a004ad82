package dev.holdfast.compat.service;

import dev.holdfast.Weigher;
import dev.holdfast.compat.caffeine.CaffeineExpiry;
import dev.holdfast.compat.caffeine.CaffeineObject;
import dev.holdfast.compat.ehcache.EhcacheExpiry;
import dev.holdfast.compat.ehcache.EhcacheListener;
import dev.holdfast.compat.ehcache.EhcacheLoaderWriter;
import dev.holdfast.compat.plan.Reading;
import dev.holdfast.settings.Foreign;
import javax.cache.event.CacheEntryListener;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

/**
 * The other providers' interfaces whose classes can be named in the settings. They are known by
 * name.
 */
enum Adaptation implements Foreign.Adapter {
  EHCACHE_LISTENER_TO_EVICTIONS("org.ehcache.event.CacheEventListener"),
  EHCACHE_LISTENER("org.ehcache.event.CacheEventListener"),
  EHCACHE_EXPIRY("org.ehcache.expiry.ExpiryPolicy"),
  EHCACHE_LOADER_WRITER("org.ehcache.spi.loaderwriter.CacheLoaderWriter"),
  CAFFEINE_EXPIRY("com.github.benmanes.caffeine.cache.Expiry"),
  CAFFEINE_WEIGHER("com.github.benmanes.caffeine.cache.Weigher");

  private final String from;

  Adaptation(String from) {
    this.from = from;
  }

  boolean serves(Class<?> named, Class<?> wanted, boolean hearsEvictions) {
    boolean gives =
        switch (this) {
          case EHCACHE_LISTENER_TO_EVICTIONS ->
              wanted == CacheEntryListener.class && hearsEvictions;
          case EHCACHE_LISTENER -> wanted == CacheEntryListener.class;
          case EHCACHE_EXPIRY, CAFFEINE_EXPIRY -> wanted == ExpiryPolicy.class;
          case EHCACHE_LOADER_WRITER -> wanted == CacheLoader.class || wanted == CacheWriter.class;
          case CAFFEINE_WEIGHER -> wanted == Weigher.class;
        };
    return gives && Reading.isA(named, from);
  }

  @Override
  public Object adapt(Object foreign) {
    return switch (this) {
      case EHCACHE_LISTENER_TO_EVICTIONS, EHCACHE_LISTENER ->
          EhcacheListener.of(foreign, this == EHCACHE_LISTENER_TO_EVICTIONS);
      case EHCACHE_EXPIRY -> new EhcacheExpiry(foreign);
      case EHCACHE_LOADER_WRITER -> new EhcacheLoaderWriter(foreign);
      case CAFFEINE_EXPIRY -> new CaffeineExpiry(foreign, System::nanoTime);
      case CAFFEINE_WEIGHER -> CaffeineObject.weigherOf(foreign);
    };
  }
}
