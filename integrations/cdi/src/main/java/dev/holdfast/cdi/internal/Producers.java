package dev.holdfast.cdi.internal;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.cdi.NamedCache;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.event.Startup;
import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.spi.InjectionPoint;
import jakarta.inject.Singleton;
import java.lang.annotation.Annotation;
import java.util.Properties;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.spi.CachingProvider;

/**
 * The application's provider, manager and caches.
 *
 * <p>The first two are singletons, not application-scoped: containers end that scope later, so a
 * bean can still use a cache while it is being destroyed.
 */
@Dependent
public class Producers {

  /**
   * Whether the provider is the one that {@link Caching} hands out. That registry never forgets a
   * provider, so where it belongs to the server it would keep each undeployed application's class
   * loader alive. There the application gets a provider of its own.
   */
  private static final boolean REGISTERED =
      Caching.class.getClassLoader() == HoldfastCachingProvider.class.getClassLoader();

  Producers() {}

  @Produces
  @Singleton
  static CachingProvider provider() {
    return REGISTERED
        ? Caching.getCachingProvider(HoldfastCachingProvider.class.getName())
        : new HoldfastCachingProvider();
  }

  static void closeProvider(@Disposes CachingProvider provider) {
    if (!REGISTERED) {
      provider.close();
    }
  }

  @Produces
  @Singleton
  static CacheManager manager(CachingProvider provider, Instance<PayaraExtension> payara) {
    ClassLoader loader = provider.getDefaultClassLoader();
    Properties settings = hasMicroProfileConfig() ? ConfigSettings.read(loader) : new Properties();
    CacheManager manager = provider.getCacheManager(provider.getDefaultURI(), loader, settings);
    for (String key : settings.stringPropertyNames()) {
      if (manager.getProperties().getProperty(key) == null) {
        throw new CacheException(
            key
                + " would be ignored, since the default CacheManager was opened before CDI started;"
                + " inject the manager there instead, or move the settings to holdfast.properties");
      }
    }
    try {
      // Quarkus runs no portable extension.
      payara.forEach(extension -> extension.createConfiguredCaches(manager));
    } catch (RuntimeException failure) {
      manager.close();
      throw failure;
    }
    return manager;
  }

  static void closeManager(@Disposes CacheManager manager) {
    manager.close();
  }

  /** Opens the manager early, so that a bad setting fails the deployment and not a request. */
  static void start(@Observes Startup startup, CacheManager manager) {
    System.getLogger("dev.holdfast.cdi")
        .log(System.Logger.Level.DEBUG, "Caching with {0}", manager.getURI());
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
        manager,
        PayaraCaches.nameOf(point),
        PayaraCaches.configurationOf(point).orElseGet(MutableConfiguration::new));
  }

  private static boolean hasMicroProfileConfig() {
    try {
      Class.forName("org.eclipse.microprofile.config.spi.ConfigProviderResolver");
      return ConfigSettings.isAvailable();
    } catch (ClassNotFoundException absent) {
      return false;
    }
  }
}
