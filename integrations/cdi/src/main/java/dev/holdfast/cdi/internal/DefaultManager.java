package dev.holdfast.cdi.internal;

import dev.holdfast.cdi.internal.optional.ConfigSettings;
import io.quarkus.arc.DefaultBean;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.util.Properties;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/**
 * The manager of an application that produces none. It is a singleton, not application-scoped:
 * containers end that scope later, so a bean can still use a cache while it is being destroyed.
 */
@Dependent
public class DefaultManager {
  DefaultManager() {}

  @Produces
  @Singleton
  @DefaultBean
  static CacheManager manager(CachingProvider provider, Instance<PayaraExtension> payara) {
    ClassLoader loader = provider.getDefaultClassLoader();
    Properties settings = new Properties();
    if (Libraries.hasConfig()) {
      settings.putAll(ConfigSettings.read(loader));
      settings.putIfAbsent("holdfast.manager.read-environment", "false");
    }
    var unused = Libraries.servesHibernate(); // Without Hibernate, nobody else would check.
    CacheManager manager = provider.getCacheManager(provider.getDefaultURI(), loader, settings);
    String missed = settingMissedBy(manager);
    if (missed != null) {
      throw new CacheException(
          missed
              + " would be ignored, since the default CacheManager was opened before CDI started;"
              + " inject the manager there instead, or move the settings to holdfast.properties");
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

  static void close(@Disposes CacheManager manager) {
    manager.close();
  }

  /**
   * Returns a key of MicroProfile Config that the manager has not seen. Every manager sees
   * variables.
   */
  static @Nullable String settingMissedBy(CacheManager manager) {
    if (!Libraries.hasConfig()) {
      return null;
    }
    return ConfigSettings.read(manager.getClassLoader()).stringPropertyNames().stream()
        .filter(key -> key.contains(".") && manager.getProperties().getProperty(key) == null)
        .findAny()
        .orElse(null);
  }
}
