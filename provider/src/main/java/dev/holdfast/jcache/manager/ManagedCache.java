package dev.holdfast.jcache.manager;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.HoldfastStatisticsMXBean;
import dev.holdfast.jcache.AbstractCache;
import dev.holdfast.jcache.Parts;
import java.net.URI;
import javax.cache.management.CacheMXBean;

/** A cache with its two MBeans. */
final class ManagedCache {
  final AbstractCache<?, ?> cache;

  /** The configuration as the cache was made. */
  final HoldfastConfiguration<?, ?> configuration;

  // Guarded by this.
  private final BeanRegistration statisticsBean;
  private final BeanRegistration configurationBean;

  ManagedCache(AbstractCache<?, ?> cache, Parts<?, ?> parts) {
    this.cache = cache;
    this.configuration = parts.configuration;
    URI uri = parts.manager.getURI();
    this.statisticsBean =
        new BeanRegistration(
            "CacheStatistics", uri, parts.name, parts.statistics, HoldfastStatisticsMXBean.class);
    this.configurationBean =
        new BeanRegistration(
            "CacheConfiguration",
            uri,
            parts.name,
            new ConfigurationBean(cache.administration::configuration),
            CacheMXBean.class);
  }

  /** Shows the MBeans that were configured, once nothing else can fail. */
  void showBeans() {
    enableManagement(configuration.isManagementEnabled());
    enableStatistics(configuration.isStatisticsEnabled());
  }

  synchronized void enableStatistics(boolean enabled) {
    statisticsBean.setRegistered(enabled && !cache.isClosed());
    cache.enableStatistics(enabled);
  }

  synchronized void enableManagement(boolean enabled) {
    configurationBean.setRegistered(enabled && !cache.isClosed());
    cache.administration.recordManagement(enabled);
  }

  /** Takes down the MBeans of a cache that has closed. */
  synchronized void hideBeans() {
    try {
      statisticsBean.setRegistered(false);
    } finally {
      configurationBean.setRegistered(false);
    }
  }
}
