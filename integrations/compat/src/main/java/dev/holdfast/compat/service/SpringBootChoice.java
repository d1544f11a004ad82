package dev.holdfast.compat.service;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.compat.plan.Reading;
import dev.holdfast.settings.Settings;
import java.util.List;
import java.util.ServiceLoader;
import javax.cache.Caching;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.PropertySource;

/**
 * Names Holdfast to Spring Boot in an application that has kept its old provider's jar. With two
 * providers and none named, Boot passes over JCache and says nothing. It is only a default. It also
 * warns of what Boot gave to plain Caffeine, and no longer reads.
 */
public final class SpringBootChoice
    implements ApplicationContextInitializer<ConfigurableApplicationContext> {
  private static final String PROPERTY = "spring.cache.jcache.provider";
  private static final String MANAGER = "cacheManager";
  private static final String SPEC = "spring.cache.caffeine.spec";
  private static final String HOLDFAST = HoldfastCachingProvider.class.getName();

  /** For {@code spring.factories}. */
  public SpringBootChoice() {}

  @Override
  public void initialize(ConfigurableApplicationContext context) {
    ConfigurableEnvironment environment = context.getEnvironment();
    // Caching would remember its answer, though the application may yet set its property.
    List<String> others =
        ServiceLoader.load(CachingProvider.class, context.getClassLoader()).stream()
            .map(provider -> provider.type().getName())
            .filter(name -> !name.equals(HOLDFAST))
            .toList();
    // If there were several before, Boot was not using JCache then either.
    if (others.size() == 1
        && Settings.isOfAnotherProvider(others.get(0))
        && System.getProperty(Caching.JAVAX_CACHE_CACHING_PROVIDER) == null) {
      environment.getPropertySources().addFirst(new UnlessNamed(environment));
    }
    context.addBeanFactoryPostProcessor(beans -> warnOfSpec(environment, beans));
  }

  /** The starter has a manager of another class, and warns by itself. */
  private static void warnOfSpec(Environment environment, BeanFactory beans) {
    Class<?> manager =
        environment.containsProperty(SPEC) && beans.containsBean(MANAGER)
            ? beans.getType(MANAGER)
            : null;
    if (manager != null
        && manager.getName().equals("org.springframework.cache.jcache.JCacheCacheManager")) {
      Reading.log(
          SPEC
              + " has no effect on Holdfast's caches; restate it as holdfast.default settings, or set spring.cache.type=caffeine");
    }
  }

  /** It asks the other sources each time, since a {@code @PropertySource} joins them later. */
  private static final class UnlessNamed extends PropertySource<Object> {
    private final Environment environment;
    private boolean asking;

    UnlessNamed(Environment environment) {
      super("holdfast-compat");
      this.environment = environment;
    }

    @Override
    public @Nullable Object getProperty(String name) {
      return name.equals(PROPERTY) && isUnnamed() ? HOLDFAST : null;
    }

    private synchronized boolean isUnnamed() {
      if (asking) {
        return false;
      }
      asking = true;
      try {
        return environment.getProperty(PROPERTY, "").isBlank();
      } finally {
        asking = false;
      }
    }
  }
}
