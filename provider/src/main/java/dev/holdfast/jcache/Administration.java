package dev.holdfast.jcache;

import dev.holdfast.Dialect;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.store.Store;
import javax.cache.configuration.CacheEntryListenerConfiguration;

/** What can change in a cache's configuration while it runs: listeners, statistics, JMX, bound. */
public final class Administration<K, V> {
  private final Listeners<K, V> listeners;
  private final Resources resources;
  private final Statistics statistics;
  private final Store<K, V> store;
  private final boolean inBytes;
  private final Dialect dialect;

  /** Guarded by this. No user code runs under that monitor. */
  private final HoldfastConfiguration<K, V> current;

  Administration(Parts<K, V> parts, Store<K, V> store) {
    this.listeners = parts.listeners;
    this.resources = parts.resources;
    this.statistics = parts.statistics;
    this.store = store;
    this.inBytes = parts.inBytes;
    this.dialect = parts.configuration.getDialect();
    this.current = new HoldfastConfiguration<>(parts.configuration);
  }

  /** Makes the configured listeners. */
  void start() {
    configuration().getCacheEntryListenerConfigurations().forEach(this::subscribe);
  }

  public synchronized HoldfastConfiguration<K, V> configuration() {
    return new FrozenConfiguration<>(current);
  }

  void register(CacheEntryListenerConfiguration<K, V> listener) {
    synchronized (this) {
      current.addCacheEntryListenerConfiguration(listener); // Refuses a duplicate.
    }
    try {
      subscribe(listener);
    } catch (Throwable e) {
      deregister(listener);
      throw e;
    }
  }

  private void subscribe(CacheEntryListenerConfiguration<K, V> listener) {
    Subscription<K, V> subscription = new Subscription<>(listener, resources, dialect);
    if (subscription.hearsReleases()) {
      store.expectReleases();
    }
    listeners.add(subscription);
  }

  void deregister(CacheEntryListenerConfiguration<K, V> listener) {
    Subscription<K, V> removed;
    synchronized (this) {
      current.removeCacheEntryListenerConfiguration(listener);
      removed = listeners.remove(listener);
    }
    if (removed != null) {
      removed.endUse();
    }
  }

  synchronized void enableStatistics(boolean enabled) {
    statistics.setEnabled(enabled);
    current.setStatisticsEnabled(enabled);
  }

  public synchronized void recordManagement(boolean enabled) {
    current.setManagementEnabled(enabled);
  }

  /** Shows a new bound; refuses a negative one. */
  public synchronized void recordMaxSize(long maxSize) {
    if (inBytes) {
      current.setMaxMemory(maxSize);
    } else {
      current.setMaxSize(maxSize);
    }
  }
}
