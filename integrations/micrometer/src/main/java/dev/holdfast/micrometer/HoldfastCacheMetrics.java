package dev.holdfast.micrometer;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.holdfast.CacheStats;
import dev.holdfast.HoldfastCache;
import dev.holdfast.RedisState;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.cache.CacheMeterBinder;
import java.lang.System.Logger.Level;
import java.util.EnumSet;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.CompleteConfiguration;

/**
 * Reports one cache to Micrometer: the meters that every cache has, and Holdfast's size, weight,
 * loads, expirations and open leases. Use it in place of Micrometer's {@code JCacheMetrics}.
 *
 * <pre>{@code
 * HoldfastCacheMetrics.monitor(registry, cache, "team", "catalogue");
 * }</pre>
 *
 * <p>Meters read the cache's own counters when they are published, so they add nothing to a cache
 * call and need no JMX. Counting needs the cache's {@code statistics} setting, which may be turned
 * on after binding. The registry does not keep the cache alive.
 */
public final class HoldfastCacheMetrics extends CacheMeterBinder<HoldfastCache<?, ?>> {
  private static final String REMOVALS = "cache.removals";
  private static final System.Logger LOG = System.getLogger(HoldfastCacheMetrics.class.getName());

  /**
   * Prepares meters that carry these tags, and the cache's name as {@code cache}.
   *
   * @throws IllegalArgumentException if the cache belongs to another provider
   */
  public HoldfastCacheMetrics(Cache<?, ?> cache, Iterable<Tag> tags) {
    super(unwrap(cache), cache.getName(), tags);
  }

  /**
   * Binds a cache, and returns it.
   *
   * @param tags names and values in turn
   */
  public static <C extends Cache<?, ?>> C monitor(MeterRegistry registry, C cache, String... tags) {
    new HoldfastCacheMetrics(cache, Tags.of(tags)).bindTo(registry);
    return cache;
  }

  /**
   * Binds every cache that the manager has now, such as Hibernate's regions.
   *
   * @param tags names and values in turn
   */
  public static void monitorAll(MeterRegistry registry, CacheManager manager, String... tags) {
    for (String name : manager.getCacheNames()) {
      Cache<?, ?> cache = manager.getCache(name);
      if (cache != null) {
        monitor(registry, cache, tags);
      }
    }
  }

  @Override
  protected Long size() {
    HoldfastCache<?, ?> cache = getCache();
    return cache == null || cache.isClosed() ? 0 : cache.size();
  }

  @Override
  protected long hitCount() {
    return count(CacheStats::hits);
  }

  @Override
  protected Long missCount() {
    return count(CacheStats::misses);
  }

  @Override
  protected Long evictionCount() {
    return count(CacheStats::evictions);
  }

  @Override
  protected long putCount() {
    return count(CacheStats::puts);
  }

  @Override
  protected void bindImplementationSpecificMetrics(MeterRegistry registry) {
    HoldfastCache<?, ?> cache = getCache();
    if (cache == null) {
      return;
    }
    warnIfNotCounting(cache);

    gauge(
        registry,
        cache,
        "cache.weight",
        "The total weight of the entries",
        c -> c.isClosed() ? 0 : c.weight());
    gauge(
        registry,
        cache,
        "cache.max.size",
        "The bound on the total weight, or 0 for none",
        HoldfastCache::maxSize);
    gauge(
        registry,
        cache,
        "cache.leases",
        "The number of open leases",
        c -> (double) c.stats().openLeases());
    gauge(
        registry,
        cache,
        "cache.hit.ratio",
        "The share of all reads so far that hit",
        c -> c.stats().hitRatio());

    bindSizing(registry, cache);
    // JCacheMetrics makes this a gauge or a counter, and Prometheus allows one kind for a name.
    String removed = "The number of entries removed";
    if (registry.find(REMOVALS).gauge() != null) {
      gauge(registry, cache, REMOVALS, removed, c -> (double) c.stats().removals());
    } else {
      counter(registry, cache, REMOVALS, removed, CacheStats::removals);
    }
    counter(
        registry,
        cache,
        "cache.expirations",
        "The number of entries that expired",
        CacheStats::expirations);
    counter(
        registry,
        cache,
        "cache.load.failures",
        "The number of loads that failed",
        CacheStats::loadFailures);

    FunctionTimer.builder(
            "cache.loads",
            cache,
            c -> c.stats().loads(),
            c -> (double) c.stats().loadTime().toNanos(),
            NANOSECONDS)
        .tags(getTagsWithCacheName())
        .description("Calls of a loader or fetcher, failed ones included")
        .register(registry);
    if (cache.redisState() != RedisState.NONE) {
      bindRedis(registry, cache);
    }
  }

  private void bindSizing(MeterRegistry registry, HoldfastCache<?, ?> cache) {
    gauge(
        registry,
        cache,
        "cache.bytes",
        "The heap that the entries take, if they are measured",
        c -> (double) c.stats().bytes());
    gauge(
        registry,
        cache,
        "cache.budget.share",
        "The bytes of its manager's budget that the cache is allotted",
        c -> (double) c.stats().budgetShare());
    gauge(
        registry,
        cache,
        "cache.hit.ratio.at.half.size",
        "The hit ratio that half the room would have given",
        c -> c.stats().hitRatioAtHalfSize());
    gauge(
        registry,
        cache,
        "cache.hit.ratio.at.twice.size",
        "The hit ratio that twice the room would have given",
        c -> c.stats().hitRatioAtTwiceSize());
  }

  private void bindRedis(MeterRegistry registry, HoldfastCache<?, ?> cache) {
    for (RedisState state : EnumSet.complementOf(EnumSet.of(RedisState.NONE))) {
      Gauge.builder("cache.redis.state", cache, c -> c.redisState() == state ? 1 : 0)
          .tags(getTagsWithCacheName())
          .tag("state", state.name().toLowerCase(Locale.ROOT))
          .description(
              "1 for the state that the cache's Redis servers are in, and 0 for the others")
          .register(registry);
    }
    counter(
        registry,
        cache,
        "cache.outdated",
        "The number of reads that found an entry of a class that has changed",
        CacheStats::outdated);
  }

  private void gauge(
      MeterRegistry registry,
      HoldfastCache<?, ?> cache,
      String name,
      String description,
      ToDoubleFunction<HoldfastCache<?, ?>> value) {
    Gauge.builder(name, cache, value)
        .tags(getTagsWithCacheName())
        .description(description)
        .register(registry);
  }

  private void counter(
      MeterRegistry registry,
      HoldfastCache<?, ?> cache,
      String name,
      String description,
      ToLongFunction<CacheStats> count) {
    FunctionCounter.builder(name, cache, c -> (double) count.applyAsLong(c.stats()))
        .tags(getTagsWithCacheName())
        .description(description)
        .register(registry);
  }

  private long count(ToLongFunction<CacheStats> counter) {
    HoldfastCache<?, ?> cache = getCache();
    return cache == null ? 0 : counter.applyAsLong(cache.stats());
  }

  @SuppressWarnings("unchecked") // A class literal cannot carry the cache's type arguments.
  private static <K, V> void warnIfNotCounting(Cache<K, V> cache) {
    CompleteConfiguration<K, V> configuration = cache.getConfiguration(CompleteConfiguration.class);
    if (!configuration.isStatisticsEnabled()) {
      LOG.log(
          Level.WARNING,
          "Cache \"{0}\": statistics are off, so its counters stay at 0;"
              + " set holdfast.default.statistics=true",
          cache.getName());
    }
  }

  private static HoldfastCache<?, ?> unwrap(Cache<?, ?> cache) {
    try {
      return requireNonNull(cache, "cache is null").unwrap(HoldfastCache.class);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "Cache \"%s\" is a %s, not a Holdfast cache; bind it with Micrometer's JCacheMetrics"
              .formatted(cache.getName(), cache.getClass().getName()),
          e);
    }
  }
}
