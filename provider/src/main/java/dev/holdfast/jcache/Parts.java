package dev.holdfast.jcache;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.RemovalCause;
import dev.holdfast.Weigher;
import dev.holdfast.core.Headroom;
import dev.holdfast.core.Keys;
import dev.holdfast.core.Lanes;
import dev.holdfast.core.Log;
import dev.holdfast.core.Owner;
import dev.holdfast.core.Sizing;
import dev.holdfast.core.Workers;
import java.util.concurrent.Callable;
import java.util.function.LongSupplier;
import javax.cache.CacheException;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CacheWriter;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a cache's configuration turns into, wherever its entries live. The factories run
 * here, and if one of them fails, what the others made is closed.
 */
public final class Parts<K, V> implements Owner<K, V> {
  public final String name;
  public final Copies copies;
  public final Statistics statistics = new Statistics();
  public final Workers workers;
  public final Keys<K> keys;
  public final ExpiryRules expiry;
  public final Listeners<K, V> listeners;

  /** Null if there is none; {@code loadAll} uses it even without read-through. */
  public final @Nullable CacheLoader<K, V> loader;

  /** Null unless the cache is write-through. */
  final @Nullable CacheWriter<? super K, ? super V> writer;

  final @Nullable Weigher<? super K, ? super V> weigher;
  final @Nullable LongSupplier clock;
  public final HoldfastCacheManager manager;
  public final Resources resources;

  /** The configuration as the cache was made. */
  public final HoldfastConfiguration<K, V> configuration;

  Parts(HoldfastCacheManager manager, String name, HoldfastConfiguration<K, V> configuration) {
    this.manager = manager;
    this.name = name;
    this.configuration = configuration;
    this.copies = new Copies(name, configuration.isStoreByValue());
    this.workers = new Workers(name, manager.getClassLoader());
    this.resources = new Resources(name);
    try {
      int segments = configuration.getSegments();
      this.keys =
          new Keys<>(
              segments != 0 ? segments : Sizing.defaultSegments(configuration.getMaxSize()),
              resources.createIfAny(configuration.getKeyEquivalenceFactory(), "key equivalence"),
              resources.createIfAny(configuration.getSegmentFunctionFactory(), "segment function"));
      this.expiry =
          new ExpiryRules(
              name, resources.create(configuration.getExpiryPolicyFactory(), "expiry policy"));
      this.loader = resources.createIfAny(configuration.getCacheLoaderFactory(), "loader");
      this.writer =
          configuration.isWriteThrough()
              ? resources.createIfAny(configuration.getCacheWriterFactory(), "writer")
              : null;
      this.weigher = resources.createIfAny(configuration.getWeigherFactory(), "weigher");
      this.clock = resources.createIfAny(configuration.getClockFactory(), "clock");
    } catch (Throwable e) {
      resources.closeAll();
      throw e;
    }
    this.listeners = new Listeners<>(name, copies, new Lanes<>(keys, workers));
  }

  /** Returns the loader if misses go to it. */
  public @Nullable CacheLoader<K, V> readThrough() {
    return configuration.isReadThrough() ? loader : null;
  }

  @Override
  public boolean hearsExpiry() {
    return listeners.hearExpiry();
  }

  @Override
  public void expired(K key, V value) {
    listeners.expired(key, value);
  }

  @Override
  public void released(K key, V value, RemovalCause cause) {
    listeners.released(key, value, cause);
  }

  @Override
  public RuntimeException failure(String message, @Nullable Throwable cause) {
    return new CacheException(Log.about(name, message), cause);
  }

  /** Returns what a caller gets for a failed load, wrapped once. An error is thrown as it is. */
  public CacheLoaderException loadFailure(Throwable cause) {
    if (cause instanceof Error error) {
      throw error;
    }
    return cause instanceof CacheLoaderException wrapped
        ? wrapped
        : new CacheLoaderException(Log.about(name, "loading failed: " + cause), cause);
  }

  /** Calls a loader or fetcher, and counts the call and its time. */
  public <T extends @Nullable Object> T timeLoad(Callable<T> load) throws Exception {
    long started = statistics.startLoad();
    boolean succeeded = false;
    Headroom.enter(statistics.counters);
    try {
      T loaded = load.call();
      succeeded = true;
      return loaded;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw e;
    } finally {
      Headroom.exit(statistics.counters);
      statistics.countLoad(started, succeeded);
    }
  }
}
