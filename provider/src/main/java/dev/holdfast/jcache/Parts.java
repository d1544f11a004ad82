package dev.holdfast.jcache;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.Weigher;
import dev.holdfast.core.SharedBudget;
import dev.holdfast.core.Sizing;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.table.Keys;
import dev.holdfast.runtime.BackgroundLoads;
import dev.holdfast.runtime.Backlog;
import dev.holdfast.runtime.FreezeAwareTime;
import dev.holdfast.runtime.Lifetime;
import dev.holdfast.runtime.LoaderPool;
import dev.holdfast.runtime.Workers;
import dev.holdfast.settings.Settings;
import java.nio.file.Path;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.Factory;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a cache's configuration turns into, wherever its entries live. The factories run
 * here, and if one of them fails, what the others made is closed. A cache hands each of its helpers
 * the parts that it uses.
 */
public final class Parts<K, V> {
  public final String name;
  public final Lifetime lifetime;
  public final CacheManager manager;

  /** The configuration as the cache was made. */
  public final HoldfastConfiguration<K, V> configuration;

  /** Whether weights are bytes of heap. */
  public final boolean inBytes;

  /** Null unless the cache begins in its manager's budget. */
  public final @Nullable SharedBudget sharedBudget;

  /** Where disk tiers live. */
  public final Path directory;

  /** If not, a disk tier whose files are open already turns {@code persistent} off. */
  public final boolean requiresPersistence;

  public final Resources resources;
  public final Copies copies;
  public final Statistics statistics = new Statistics();
  public final LoaderCalls loaderCalls;
  public final Backlog backlog;
  public final BackgroundLoads backgroundLoads;
  public final Keys<K> keys;
  public final ExpiryRules expiry;
  public final Listeners<K, V> listeners;

  /** Null for the system's. */
  public final @Nullable LongSupplier clock;

  /** Null if there is none; {@code loadAll} uses it even without read-through. */
  final @Nullable CacheLoader<K, V> loader;

  /** Null unless the cache is write-through. */
  final @Nullable CacheWriter<? super K, ? super V> writer;

  final @Nullable Weigher<? super K, ? super V> weigher;

  public Parts(
      CacheManager manager,
      LoaderPool loaderPool,
      @Nullable SharedBudget sharedBudget,
      Path directory,
      boolean requiresPersistence,
      String name,
      HoldfastConfiguration<K, V> configuration) {
    this.manager = manager;
    this.name = name;
    this.configuration = configuration;
    this.sharedBudget = sharedBudget;
    this.directory = directory;
    this.requiresPersistence = requiresPersistence;
    this.inBytes = sharedBudget != null || configuration.getMaxMemory() != 0;
    this.lifetime = new Lifetime(name, CacheException::new);
    this.copies = new Copies(name, configuration);
    this.loaderCalls = new LoaderCalls(name, statistics);
    Workers workers = new Workers(lifetime, manager.getClassLoader());
    this.backlog = new Backlog(lifetime, workers);
    this.resources = new Resources(name);
    try {
      int segments = configuration.getSegments();
      this.keys =
          new Keys<>(
              segments != 0 ? segments : Sizing.defaultSegments(bound()),
              resources.createIfAny(configuration.getKeyEquivalenceFactory(), "key equivalence"),
              resources.createIfAny(configuration.getSegmentFunctionFactory(), "segment function"));
      this.expiry =
          new ExpiryRules(
              name,
              configuration.isEnabled()
                  ? resources.create(configuration.getExpiryPolicyFactory(), "expiry policy")
                  : new CreatedExpiryPolicy(Duration.ZERO),
              configuration);
      this.loader = resources.createIfAny(configuration.getCacheLoaderFactory(), "loader");
      this.writer = configuration.isWriteThrough() ? newWriter() : null;
      Weigher<? super K, ? super V> own =
          resources.createIfAny(configuration.getWeigherFactory(), "weigher");
      this.weigher =
          own == null && inBytes
              ? new Footprint(
                  name,
                  configuration,
                  expiry,
                  sharedBudget == null ? bound() : sharedBudget.total / 4)
              : own;
      this.clock = resources.createIfAny(configuration.getClockFactory(), "clock");
      Factory<? extends Executor> executor = configuration.getExecutorFactory();
      this.backgroundLoads =
          new BackgroundLoads(
              lifetime,
              loaderPool,
              executor == null ? null : resources.borrow(executor, "executor"),
              workers);
    } catch (Throwable e) {
      resources.closeAll();
      throw e;
    }
    this.listeners = new Listeners<>(name, copies, keys, backlog);
  }

  /** A class that the settings name for both roles is one object, as its author would expect. */
  @SuppressWarnings("unchecked") // A class named in text has no type arguments to check.
  private @Nullable CacheWriter<? super K, ? super V> newWriter() {
    return loader instanceof CacheWriter<?, ?> both
            && Settings.nameOneClass(
                configuration.getCacheLoaderFactory(), configuration.getCacheWriterFactory())
        ? (CacheWriter<K, V>) both
        : resources.createIfAny(configuration.getCacheWriterFactory(), "writer");
  }

  /** Returns the loader if misses go to it. */
  public @Nullable CacheLoader<K, V> readThrough() {
    return configuration.isReadThrough() ? loader : null;
  }

  /** Returns whether this is where Hibernate notes when each table last changed. */
  public boolean holdsHibernateTimestamps() {
    return Settings.isTimestampsRegion(name);
  }

  /** Returns the cache's own bound, in weight, or 0 if it has none. */
  public long bound() {
    return inBytes ? configuration.getMaxMemory() : configuration.getMaxSize();
  }

  /** Returns a new clock for the cache's deadlines. */
  public Clock newClock() {
    if (clock != null) {
      return Clock.injected(clock);
    }
    return configuration.isExactExpiry()
        ? Clock.exact(FreezeAwareTime.ofSystem())
        : Clock.system(/* coarse= */ configuration.isHousekeeping());
  }

  /** Returns how a core of this cache's is to be divided, and to evict. */
  public Sizing sizing(long maxSize, long expectedEntries) {
    return new Sizing(
        maxSize,
        inBytes,
        sharedBudget,
        expectedEntries,
        configuration.getSegments() != 0 || configuration.getSegmentFunctionFactory() != null,
        configuration.getPolicy(),
        configuration.getGetsPerPromote(),
        configuration.getShrinkRatio(),
        configuration.getProbationRatio());
  }
}
