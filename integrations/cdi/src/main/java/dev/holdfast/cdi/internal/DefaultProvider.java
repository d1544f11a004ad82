package dev.holdfast.cdi.internal;

import dev.holdfast.HoldfastCachingProvider;
import io.quarkus.arc.DefaultBean;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import javax.cache.Caching;
import javax.cache.spi.CachingProvider;

/**
 * The provider of an application that produces none. It is a singleton as the {@link
 * DefaultManager} is.
 */
@Dependent
public class DefaultProvider {
  /**
   * Whether the provider is the one that {@link Caching} hands out. That registry never forgets a
   * provider, so where it belongs to the server it would keep each undeployed application's class
   * loader alive. There the application gets a provider of its own.
   */
  private static final boolean REGISTERED =
      Caching.class.getClassLoader() == HoldfastCachingProvider.class.getClassLoader();

  DefaultProvider() {}

  @Produces
  @Singleton
  @DefaultBean
  static CachingProvider provider() {
    return REGISTERED
        ? Caching.getCachingProvider(HoldfastCachingProvider.class.getName())
        : new HoldfastCachingProvider();
  }

  static void close(@Disposes CachingProvider provider) {
    if (!REGISTERED) {
      provider.close();
    }
  }
}
