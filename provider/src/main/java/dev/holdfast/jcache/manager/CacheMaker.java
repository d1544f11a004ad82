package dev.holdfast.jcache.manager;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.copy.Copier;
import dev.holdfast.core.Core;
import dev.holdfast.core.SharedBudget;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.table.Keys;
import dev.holdfast.jcache.AbstractCache;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.RemoteCache;
import dev.holdfast.jcache.local.LocalCache;
import dev.holdfast.runtime.LoaderPool;
import dev.holdfast.runtime.Log;
import dev.holdfast.settings.Settings;
import dev.holdfast.store.Store;
import java.util.Arrays;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.jspecify.annotations.Nullable;

/** Makes one manager's caches, and decides where each one's entries live. One call at a time. */
final class CacheMaker {
  /** A class of the Redis jar that can be loaded before that jar may see these packages. */
  private static final String REDIS_API = "dev.holdfast.redis.Codec";

  private final CacheManager manager;
  private final LoaderPool loaderPool;
  private final Settings settings;

  /** Null unless the settings give the manager one. */
  private final @Nullable SharedBudget budget;

  /** Found when the first cache needs it. */
  private RemoteCache.@Nullable Opener redis;

  CacheMaker(CacheManager manager, Settings settings) {
    this.manager = manager;
    this.settings = settings;
    this.loaderPool = new LoaderPool(settings.maxBackgroundLoads(), manager.getClassLoader());
    this.budget = settings.budget() == 0 ? null : new SharedBudget(settings.budget());
  }

  /**
   * Returns a whole cache, or leaves nothing of it.
   *
   * @param onClose hears that the cache is closing, once its MBeans have made way for a successor's
   */
  <K, V> ManagedCache make(
      String name, HoldfastConfiguration<K, V> configuration, Consumer<ManagedCache> onClose) {
    Parts<K, V> parts =
        new Parts<>(
            manager,
            loaderPool,
            settings.putsInBudget(name, configuration) ? budget : null,
            name,
            configuration);
    AbstractCache<K, V> cache = null;
    try {
      cache = configuration.getRedis() == null ? new LocalCache<>(parts) : redis(name).open(parts);
      ManagedCache managed = new ManagedCache(cache, parts);
      cache.start(
          () -> {
            try {
              managed.hideBeans();
            } finally {
              onClose.accept(managed);
            }
          });
      managed.showBeans();
      return managed;
    } catch (Throwable e) {
      if (cache != null) {
        cache.close();
      }
      parts.resources.closeAll();
      throw e;
    }
  }

  private RemoteCache.Opener redis(String cacheName) {
    if (redis == null) {
      redis = findRedis(cacheName);
    }
    return redis;
  }

  private RemoteCache.Opener findRedis(String cacheName) {
    for (ClassLoader loader :
        Arrays.asList(manager.getClassLoader(), getClass().getClassLoader())) {
      try {
        Class<?> api = Class.forName(REDIS_API, false, loader);
        // The descriptor exports these packages to nobody.
        for (Class<?> member :
            List.of(
                RemoteCache.class,
                Core.class,
                Clock.class,
                Keys.class,
                Store.class,
                Log.class,
                Copier.class)) {
          member.getModule().addExports(member.getPackageName(), api.getModule());
        }
        for (RemoteCache.Opener opener :
            ServiceLoader.load(RemoteCache.Opener.class, api.getClassLoader())) {
          return opener;
        }
      } catch (ClassNotFoundException e) {
        // The next loader may have it.
      }
    }
    throw new CacheException(
        Log.about(
            cacheName,
            "redis is set, but the Redis jar is missing; add the dependency"
                + " dev.holdfast:holdfast-redis, or set redis=none"));
  }
}
