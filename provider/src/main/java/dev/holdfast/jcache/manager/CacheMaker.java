package dev.holdfast.jcache.manager;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.core.SharedBudget;
import dev.holdfast.jcache.AbstractCache;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.RemoteCache;
import dev.holdfast.jcache.local.LocalCache;
import dev.holdfast.runtime.LoaderPool;
import dev.holdfast.runtime.Log;
import dev.holdfast.settings.Placement;
import dev.holdfast.settings.Settings;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.jspecify.annotations.Nullable;

/** Makes one manager's caches, and decides where each one's entries live. One call at a time. */
final class CacheMaker {
  private final CacheManager manager;
  private final LoaderPool loaderPool;
  private final Settings settings;

  /** Null unless the settings give the manager one. */
  private final @Nullable SharedBudget budget;

  /** Each is found when the first cache needs it. */
  private final Map<Extension, Optional<RemoteCache.Opener>> openers =
      new EnumMap<>(Extension.class);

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
            settings.directory(),
            settings.requiresPersistence(),
            name,
            configuration);
    AbstractCache<K, V> cache = null;
    try {
      cache = open(parts);
      if (!Placement.isPersistent(configuration)) {
        find(Extension.TIERS)
            .map(tiers -> tiers.abandonFiles(settings.directory(), manager.getURI(), name))
            .ifPresent(parts.resources::own);
      }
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

  /** Deletes the files of a cache that is not open, whatever made it persistent. */
  void destroyFiles(String name) {
    find(Extension.TIERS)
        .ifPresent(tiers -> tiers.destroyFiles(settings.directory(), manager.getURI(), name));
  }

  private <K, V> AbstractCache<K, V> open(Parts<K, V> parts) {
    if (parts.configuration.getRedis() != null) {
      return opener(Extension.REDIS, parts.name, "redis").open(parts);
    } else if (Placement.hasTier(parts.configuration)) {
      String setting = parts.configuration.getDisk() != 0 ? "disk" : "off-heap";
      return opener(Extension.TIERS, parts.name, setting).open(parts);
    }
    return new LocalCache<>(parts);
  }

  private RemoteCache.Opener opener(Extension jar, String cacheName, String setting) {
    return find(jar)
        .orElseThrow(
            () ->
                new CacheException(
                    Log.about(
                        cacheName,
                        "%s is set, but %s, or set %1$s=none".formatted(setting, jar.absence()))));
  }

  private Optional<RemoteCache.Opener> find(Extension jar) {
    return openers.computeIfAbsent(
        jar,
        unused ->
            Optional.ofNullable(jar.find(RemoteCache.Opener.class, manager.getClassLoader())));
  }
}
