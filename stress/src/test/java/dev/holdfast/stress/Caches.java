package dev.holdfast.stress;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import java.net.URI;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.cache.CacheManager;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;

/** Makes the caches under test. */
public final class Caches {
  private static final CacheManager MANAGER =
      new HoldfastCachingProvider().getCacheManager(URI.create("urn:stress"), null);
  private static final AtomicLong MADE = new AtomicLong();

  /**
   * Held, or its level would be forgotten. jcstress makes millions of caches, in JVMs of its own.
   */
  private static final Logger SETTINGS_LOG = Logger.getLogger("dev.holdfast.settings");

  static {
    SETTINGS_LOG.setLevel(Level.WARNING);
  }

  private Caches() {}

  /** One segment, so that all keys contend; by reference; no bound; and no background thread. */
  public static <K, V> HoldfastConfiguration<K, V> small() {
    return new HoldfastConfiguration<K, V>()
        .setSegments(1)
        .setStoreByValue(false)
        .setMaxSize(0)
        .setHousekeeping(false);
  }

  @SuppressWarnings("unchecked") // A class literal has no type arguments.
  public static <K, V> HoldfastCache<K, V> create(HoldfastConfiguration<K, V> configuration) {
    String name = "stress-" + MADE.incrementAndGet();
    return MANAGER.createCache(name, configuration).unwrap(HoldfastCache.class);
  }

  /** Returns a listener to events of every type. */
  public static <K, V> CacheEntryListenerConfiguration<K, V> listener(
      boolean synchronous, Consumer<CacheEntryEvent<? extends K, ? extends V>> action) {
    return new MutableCacheEntryListenerConfiguration<K, V>(
        () -> new Listener<K, V>(action), null, true, synchronous);
  }

  private record Listener<K, V>(Consumer<CacheEntryEvent<? extends K, ? extends V>> action)
      implements CacheEntryCreatedListener<K, V>,
          CacheEntryUpdatedListener<K, V>,
          CacheEntryRemovedListener<K, V>,
          CacheEntryExpiredListener<K, V> {

    @Override
    public void onCreated(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
      events.forEach(action);
    }

    @Override
    public void onUpdated(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
      events.forEach(action);
    }

    @Override
    public void onRemoved(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
      events.forEach(action);
    }

    @Override
    public void onExpired(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
      events.forEach(action);
    }
  }
}
