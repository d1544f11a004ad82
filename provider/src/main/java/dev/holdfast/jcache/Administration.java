package dev.holdfast.jcache;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.core.Store;
import java.net.URI;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.management.CacheMXBean;
import javax.cache.management.CacheStatisticsMXBean;

/** What can change in a cache's configuration while it runs: listeners, statistics, JMX, bound. */
final class Administration<K, V> {
  private final Parts<K, V> parts;
  private final Store<K, V> store;
  private final BeanRegistration statisticsBean;
  private final BeanRegistration configurationBean;

  /** Guarded by this, like the registrations. No user code runs under that monitor. */
  private final HoldfastConfiguration<K, V> current;

  private boolean closed;

  Administration(Parts<K, V> parts, Store<K, V> store) {
    this.parts = parts;
    this.store = store;
    this.current = new HoldfastConfiguration<>(parts.configuration);
    URI uri = parts.manager.getURI();
    this.statisticsBean =
        new BeanRegistration(
            "CacheStatistics", uri, parts.name, parts.statistics, CacheStatisticsMXBean.class);
    this.configurationBean =
        new BeanRegistration(
            "CacheConfiguration",
            uri,
            parts.name,
            new ConfigurationBean(this::configuration),
            CacheMXBean.class);
  }

  /** Makes the configured listeners and then, when nothing else can fail, shows its MBean. */
  void start() {
    HoldfastConfiguration<K, V> initial = parts.configuration;
    for (CacheEntryListenerConfiguration<K, V> listener :
        initial.getCacheEntryListenerConfigurations()) {
      subscribe(new Subscription<>(listener, parts.resources));
    }

    enableManagement(initial.isManagementEnabled());
  }

  synchronized HoldfastConfiguration<K, V> configuration() {
    return new FrozenConfiguration<>(current);
  }

  void register(CacheEntryListenerConfiguration<K, V> listener) {
    synchronized (this) {
      current.addCacheEntryListenerConfiguration(listener); // Refuses a duplicate.
    }
    try {
      subscribe(new Subscription<>(listener, parts.resources));
    } catch (Throwable e) {
      deregister(listener);
      throw e;
    }
  }

  private void subscribe(Subscription<K, V> subscription) {
    if (subscription.releaseListener() != null) {
      store.expectReleases();
    }
    parts.listeners.add(subscription);
  }

  void deregister(CacheEntryListenerConfiguration<K, V> listener) {
    Subscription<K, V> removed;
    synchronized (this) {
      current.removeCacheEntryListenerConfiguration(listener);
      removed = parts.listeners.remove(listener);
    }
    if (removed != null) {
      removed.release();
    }
  }

  synchronized void enableStatistics(boolean enabled) {
    statisticsBean.setRegistered(enabled && !closed);
    parts.statistics.setEnabled(enabled);
    current.setStatisticsEnabled(enabled);
  }

  synchronized void enableManagement(boolean enabled) {
    configurationBean.setRegistered(enabled && !closed);
    current.setManagementEnabled(enabled);
  }

  synchronized void recordMaxSize(long maxSize) {
    current.setMaxSize(maxSize);
  }

  /** Takes the MBeans down for good. */
  synchronized void close() {
    closed = true;
    try {
      statisticsBean.setRegistered(false);
    } finally {
      configurationBean.setRegistered(false);
    }
  }
}
