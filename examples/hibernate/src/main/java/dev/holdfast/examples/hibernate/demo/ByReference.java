package dev.holdfast.examples.hibernate.demo;

import javax.cache.Cache;
import javax.cache.configuration.MutableConfiguration;
import org.hibernate.cache.jcache.internal.JCacheRegionFactory;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/**
 * Makes each region store by reference, in the same way for every provider. An application would
 * say so in its provider's own settings.
 */
public final class ByReference extends JCacheRegionFactory {
  private static final long serialVersionUID = 1;

  /** The names differ from those of the shop that stores by value, which has the same manager. */
  @Override
  protected Cache<Object, Object> getOrCreateCache(
      String region, SessionFactoryImplementor sessions) {
    return getCacheManager()
        .createCache("by-reference." + region, new MutableConfiguration<>().setStoreByValue(false));
  }
}
