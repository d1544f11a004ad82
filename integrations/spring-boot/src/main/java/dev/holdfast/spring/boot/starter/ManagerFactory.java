package dev.holdfast.spring.boot.starter;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import java.io.IOException;
import java.net.URI;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import javax.cache.CacheException;
import javax.cache.configuration.Configuration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;

/** Opens a context's manager, heeding all that Boot does when it opens a JCache manager itself. */
record ManagerFactory(ApplicationContext context, ConfigurableEnvironment environment) {
  private static final Map<String, String> DEFAULTS =
      Map.of(
          "holdfast.manager.read-environment",
          "false",
          "holdfast.fallback.declare-caches",
          "false",
          "holdfast.fallback.require-persistence",
          "false",
          "holdfast.fallback.statistics",
          "true");

  /**
   * Returns the configuration of a cache that only has a name: the application's bean, if it has
   * one.
   */
  static Configuration<?, ?> configuration(ApplicationContext context) {
    Configuration<?, ?> own = context.getBeanProvider(Configuration.class).getIfAvailable();
    return own != null ? own : new HoldfastConfiguration<>().setReferencePreferred(true);
  }

  ContextManager open() {
    Properties settings = new Properties();
    Customizers.applyToProperties(context, settings);
    settings.putAll(new SpringSettings(environment).read());
    DEFAULTS.forEach(
        (key, value) -> {
          if (!SpringSettings.has(settings, key)) {
            settings.put(key, value);
          }
        });

    // A provider keeps one manager for each URI, so each context has a provider too.
    var manager =
        new ContextManager(
            new HoldfastCachingProvider()
                .getCacheManager(settingsFile(), context.getClassLoader(), settings));
    try {
      for (String name :
          Binder.get(environment)
              .bind("spring.cache.cache-names", Bindable.setOf(String.class))
              .orElseGet(Set::of)) {
        manager.open(name, configuration(context));
      }
      Customizers.applyToJCacheManager(context, manager);
      return manager;
    } catch (RuntimeException | Error failure) {
      manager.close();
      throw failure;
    }
  }

  private @Nullable URI settingsFile() {
    String location = environment.getProperty("spring.cache.jcache.config", "");
    try {
      return location.isEmpty() ? null : context.getResource(location).getURI();
    } catch (IOException e) {
      throw new CacheException(
          "spring.cache.jcache.config is "
              + location
              + ", which cannot be found; mend it or add the file",
          e);
    }
  }
}
