package dev.holdfast.cdi.internal;

import dev.holdfast.HoldfastCache;
import dev.holdfast.cdi.NamedCache;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.event.Startup;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.spi.InjectionPoint;
import java.lang.annotation.Annotation;
import javax.cache.Cache;
import javax.cache.CacheManager;

/** The application's caches, from its manager, which may be its own. */
@Dependent
public class Producers {
  Producers() {}

  /** Opens the manager early, so that a bad setting fails the deployment and not a request. */
  static void start(
      @Observes Startup startup, CacheManager manager, Instance<PayaraExtension> payara) {
    payara.forEach(extension -> extension.openConfiguredCaches(manager));
    String missed = DefaultManager.settingMissedBy(manager);
    if (missed != null) {
      Log.warn(
          missed
              + " is ignored, since the application produces its own CacheManager; pass the settings to getCacheManager there, or move them to holdfast.properties");
    }
  }

  @Produces
  @NamedCache("")
  @SuppressWarnings("unchecked") // The injection point chooses the types, as with getCache.
  static <K, V> HoldfastCache<K, V> cache(InjectionPoint point, CacheManager manager) {
    return find(point, manager).unwrap(HoldfastCache.class);
  }

  private static Cache<?, ?> find(InjectionPoint point, CacheManager manager) {
    for (Annotation qualifier : point.getQualifiers()) {
      if (qualifier instanceof NamedCache named) {
        return ByNameResolverFactory.open(manager, named.value());
      }
    }
    return ByNameResolverFactory.open(
        manager, PayaraCaches.nameOf(point), PayaraCaches.configurationIfAbsent(point));
  }
}
