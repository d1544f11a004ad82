package dev.holdfast.micrometer;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.sameInstance;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.Lease;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.cache.CaffeineCacheMetrics;
import io.micrometer.core.instrument.binder.cache.JCacheMetrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HoldfastCacheMetricsTest {
  private final Logger logger = Logger.getLogger(HoldfastCacheMetrics.class.getName());
  private final List<String> warnings = new ArrayList<>();
  private final AtomicLong clock = new AtomicLong();
  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final CacheManager manager =
      Caching.getCachingProvider(HoldfastCachingProvider.class.getName()).getCacheManager();

  private HoldfastCache<Integer, String> cache;

  @BeforeEach
  @SuppressWarnings("unchecked") // A class literal cannot carry the cache's type arguments.
  void bindACache() {
    // The filter keeps each record from the console.
    logger.setFilter(record -> !warnings.add(new SimpleFormatter().formatMessage(record)));
    HoldfastConfiguration<Integer, String> configuration =
        new HoldfastConfiguration<Integer, String>()
            .setMaxSize(10)
            .setStatisticsEnabled(true)
            .setHousekeeping(false)
            .setClock(clock::get);
    cache = manager.createCache("books", configuration).unwrap(HoldfastCache.class);
    assertThat(HoldfastCacheMetrics.monitor(registry, cache, "team", "shop"), sameInstance(cache));
  }

  @AfterEach
  void close() {
    logger.setFilter(null);
    manager.close();
  }

  @Test
  void everyMeterCarriesTheCachesNameAndTheGivenTags() {
    assertThat(
        registry.find("cache.gets").tags("cache", "books", "team", "shop").meters().size(), is(2));
    assertThat(
        registry.getMeters().stream()
            .map(Meter::getId)
            .filter(id -> "books".equals(id.getTag("cache")) && "shop".equals(id.getTag("team")))
            .map(Meter.Id::getName)
            .distinct()
            .toList(),
        containsInAnyOrder(
            "cache.gets",
            "cache.hit.ratio",
            "cache.puts",
            "cache.removals",
            "cache.evictions",
            "cache.expirations",
            "cache.loads",
            "cache.load.failures",
            "cache.size",
            "cache.weight",
            "cache.max.size",
            "cache.leases",
            "cache.bytes",
            "cache.budget.share",
            "cache.hit.ratio.at.half.size",
            "cache.hit.ratio.at.twice.size"));
  }

  @Test
  void readsAndWritesAreCounted() {
    cache.put(1, "one");
    cache.put(2, "two");
    cache.get(1);
    cache.get(1);
    cache.get(2);
    cache.get(3);
    cache.remove(1);

    assertThat(value("cache.gets", "result", "hit"), is(3.0));
    assertThat(value("cache.gets", "result", "miss"), is(1.0));
    assertThat(value("cache.hit.ratio"), is(0.75));
    assertThat(value("cache.puts"), is(2.0));
    assertThat(value("cache.removals"), is(1.0));
    assertThat(warnings, is(empty()));
  }

  @Test
  void sizeWeightAndBoundFollowTheCache() {
    cache.put(1, "one", EntryOptions.weight(4));
    cache.put(2, "two", EntryOptions.weight(4));
    assertThat(value("cache.size"), is(2.0));
    assertThat(value("cache.weight"), is(8.0));
    assertThat(value("cache.max.size"), is(10.0));

    cache.resize(5);

    assertThat(value("cache.size"), is(1.0));
    assertThat(value("cache.weight"), is(4.0));
    assertThat(value("cache.max.size"), is(5.0));
    assertThat(value("cache.evictions"), is(1.0));
  }

  @Test
  void anExpirationIsNoEviction() {
    cache.put(1, "one", EntryOptions.ttl(Duration.ofSeconds(1)));
    clock.addAndGet(Duration.ofMinutes(1).toNanos());
    cache.put(1, "one again");

    assertThat(value("cache.expirations"), is(1.0));
    assertThat(value("cache.evictions"), is(0.0));
  }

  @Test
  void loadsAreTimedAndTheirFailuresCounted() {
    cache.get(1, key -> "loaded at " + clock.addAndGet(1_000));
    assertThrows(
        CacheLoaderException.class,
        () ->
            cache.get(
                2,
                key -> {
                  throw new IllegalStateException("the database is down");
                }));

    FunctionTimer loads = registry.get("cache.loads").functionTimer();
    assertThat(loads.count(), is(2.0));
    assertThat(
        Math.round(loads.totalTime(NANOSECONDS)),
        allOf(greaterThan(0L), is(cache.stats().loadTime().toNanos())));
    assertThat(value("cache.load.failures"), is(1.0));
  }

  @Test
  void aLeaseShowsWhileItIsOpen() {
    cache.put(1, "one");

    Lease<Integer, String> lease = cache.acquire(1);
    assertThat(value("cache.leases"), is(1.0));

    lease.close();
    assertThat(value("cache.leases"), is(0.0));
  }

  @Test
  void aClosedCacheIsEmptyAndKeepsItsCounts() {
    cache.put(1, "one");

    cache.close();

    assertThat(value("cache.puts"), is(1.0));
    assertThat(value("cache.size"), is(0.0));
    assertThat(value("cache.weight"), is(0.0));
  }

  @Test
  void aCacheWithoutStatisticsIsWarnedOfAndCountsOnceTheyAreOn() {
    Cache<Integer, String> authors = manager.createCache("authors", new MutableConfiguration<>());
    HoldfastCacheMetrics.monitor(registry, authors, "team", "shop");
    assertThat(
        warnings,
        contains(allOf(containsString("\"authors\""), containsString("statistics=true"))));

    manager.enableStatistics("authors", true);
    authors.put(1, "one");

    assertThat(value("cache.puts", "cache", "authors"), is(1.0));
  }

  @Test
  void aManagersCachesAreBoundWhateverTheirNames() {
    String name = "com.shop.Book##NaturalId, \"a=b\":*";
    Cache<Integer, String> other = manager.createCache(name, new MutableConfiguration<>());
    other.put(1, "one");

    registry.clear();
    HoldfastCacheMetrics.monitorAll(registry, manager, "team", "shop");

    assertThat(value("cache.size", "cache", name), is(1.0));
    assertThat(registry.find("cache.size").meters().size(), is(2));
  }

  @Test
  void anotherProvidersCacheIsRefusedWithTheWayOut() {
    String caffeine = "com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider";
    try (CacheManager other = Caching.getCachingProvider(caffeine).getCacheManager()) {
      Cache<Integer, String> foreign = other.createCache("foreign", new MutableConfiguration<>());

      Exception refusal =
          assertThrows(
              IllegalArgumentException.class,
              () -> HoldfastCacheMetrics.monitor(registry, foreign));

      assertThat(
          refusal.getMessage(),
          allOf(containsString("\"foreign\""), containsString("JCacheMetrics")));
    }
  }

  private double value(String name, String... tags) {
    return registry.get(name).tags(tags).meter().measure().iterator().next().getValue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPrometheusRegistryTakesTheseMetersBesideMicrometersOwn(boolean removalsAsCounter) {
    var prometheus =
        new PrometheusMeterRegistry(PrometheusConfig.DEFAULT).throwExceptionOnRegistrationFailure();
    var other =
        manager.createCache("other", new MutableConfiguration<>().setStatisticsEnabled(true));
    var caffeine = Caffeine.newBuilder().recordStats().build(key -> key);
    JCacheMetrics.monitor(prometheus, other, List.of(), removalsAsCounter);
    HoldfastCacheMetrics.monitor(prometheus, cache);
    CaffeineCacheMetrics.monitor(prometheus, caffeine, "caffeine");
    cache.put(1, "a");
    cache.remove(1);

    assertThat(
        prometheus.scrape(),
        containsString(
            (removalsAsCounter ? "cache_removals_total" : "cache_removals")
                + "{cache=\"books\"} 1.0"));
  }
}
