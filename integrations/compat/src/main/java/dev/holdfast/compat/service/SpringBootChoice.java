package dev.holdfast.compat.service;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import javax.cache.Caching;
import javax.cache.spi.CachingProvider;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.MapPropertySource;

/**
 * Names Holdfast to Spring Boot in an application that has kept its old provider's jar. With two
 * providers and none named, Boot passes over JCache and says nothing. It is only a default.
 */
public final class SpringBootChoice
    implements ApplicationContextInitializer<ConfigurableApplicationContext> {
  private static final String PROPERTY = "spring.cache.jcache.provider";
  private static final String HOLDFAST = HoldfastCachingProvider.class.getName();

  /** For {@code spring.factories}. */
  public SpringBootChoice() {}

  @Override
  public void initialize(ConfigurableApplicationContext context) {
    // Caching would remember its answer, though the application may yet set its property.
    List<String> others =
        ServiceLoader.load(CachingProvider.class, context.getClassLoader()).stream()
            .map(provider -> provider.type().getName())
            .filter(name -> !name.equals(HOLDFAST))
            .toList();
    // If there were several before, Boot was not using JCache then either.
    if (others.size() == 1
        && Settings.isOfAnotherProvider(others.get(0))
        && System.getProperty(Caching.JAVAX_CACHE_CACHING_PROVIDER) == null
        && !context.getEnvironment().containsProperty(PROPERTY)) {
      context
          .getEnvironment()
          .getPropertySources()
          .addLast(new MapPropertySource("holdfast-compat", Map.of(PROPERTY, HOLDFAST)));
    }
  }
}
