package dev.holdfast.cdi.internal;

import java.lang.annotation.Annotation;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheInvocationContext;
import javax.cache.annotation.CacheMethodDetails;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import org.jspecify.annotations.Nullable;

/** The default resolvers: the manager's cache of the given name, created if there is none. */
record ByNameResolverFactory(CacheManager manager) implements CacheResolverFactory {

  /** Returns the named cache, creating it from the manager's settings if need be. */
  static <K, V> Cache<K, V> open(CacheManager manager, String name) {
    return open(manager, name, new MutableConfiguration<>());
  }

  static <K, V> Cache<K, V> open(CacheManager manager, String name, Configuration<K, V> ifAbsent) {
    Cache<K, V> cache = manager.getCache(name);
    if (cache != null) {
      return cache;
    }
    try {
      return manager.createCache(name, ifAbsent);
    } catch (CacheException failure) {
      Cache<K, V> createdMeanwhile = manager.getCache(name);
      if (createdMeanwhile == null) {
        throw failure;
      }
      return createdMeanwhile;
    }
  }

  @Override
  public CacheResolver getCacheResolver(CacheMethodDetails<? extends Annotation> method) {
    return new Resolver(manager, method.getCacheName());
  }

  @Override
  public CacheResolver getExceptionCacheResolver(CacheMethodDetails<CacheResult> method) {
    return new Resolver(manager, method.getCacheAnnotation().exceptionCacheName());
  }

  private static final class Resolver implements CacheResolver {
    private final CacheManager manager;
    private final String name;
    private volatile @Nullable Cache<?, ?> opened;

    Resolver(CacheManager manager, String name) {
      this.manager = manager;
      this.name = name;
    }

    @Override
    @SuppressWarnings("unchecked") // The caller chooses the types, as with getCache.
    public <K, V> Cache<K, V> resolveCache(CacheInvocationContext<? extends Annotation> call) {
      Cache<?, ?> cache = opened;
      if (cache == null || cache.isClosed()) {
        cache = open(manager, name);
        opened = cache;
      }
      return (Cache<K, V>) cache;
    }
  }
}
