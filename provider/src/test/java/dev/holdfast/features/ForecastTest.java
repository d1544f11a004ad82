package dev.holdfast.features;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.is;

import dev.holdfast.CacheStats;
import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.HoldfastStatisticsMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import javax.cache.CacheManager;
import javax.management.JMX;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The estimated hit ratios at half and at twice a cache's size, against caches of those sizes. */
class ForecastTest {
  private static final int SIZE = 4000;

  private final CacheManager manager = new HoldfastCachingProvider().getCacheManager();
  private int made;

  @AfterEach
  void close() {
    manager.close();
  }

  private HoldfastCache<Integer, Object> cache(
      HoldfastConfiguration<Integer, Object> configuration) {
    return (HoldfastCache<Integer, Object>)
        manager.createCache(
            "forecast" + made++, configuration.setStoreByValue(false).setStatisticsEnabled(true));
  }

  private static HoldfastConfiguration<Integer, Object> of(long size) {
    return new HoldfastConfiguration<Integer, Object>().setMaxSize(size);
  }

  private static CacheStats play(HoldfastCache<Integer, Object> cache, IntSupplier keys) {
    IntStream.generate(keys).limit(150_000).forEach(key -> cache.get(key, missed -> new byte[200]));
    return cache.stats();
  }

  private static IntSupplier skewed() {
    Random random = new Random(1);
    return () -> (int) (30_000 * Math.pow(random.nextDouble(), 3));
  }

  private static void assertForecasts(Function<Double, CacheStats> atScale) {
    CacheStats stats = atScale.apply(1.0);
    assertThat("half", stats.hitRatioAtHalfSize(), closeTo(atScale.apply(0.5).hitRatio(), 0.02));
    assertThat("twice", stats.hitRatioAtTwiceSize(), closeTo(atScale.apply(2.0).hitRatio(), 0.02));
  }

  /** How purging fares depends on the number of segments, and a miniature has one. */
  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "PURGE")
  void itHoldsUnderEachPolicy(EvictionPolicy policy) {
    assertForecasts(scale -> play(cache(of((long) (scale * SIZE)).setPolicy(policy)), skewed()));
  }

  @Test
  void itHoldsForALoop() {
    assertForecasts(
        scale -> {
          AtomicInteger next = new AtomicInteger();
          return play(cache(of((long) (scale * SIZE))), () -> next.getAndIncrement() % (3 * SIZE));
        });
  }

  @Test
  void itHoldsForABoundInBytes() {
    assertForecasts(
        scale ->
            play(
                cache(
                    new HoldfastConfiguration<Integer, Object>()
                        .setMaxMemory((long) (scale * (2 << 20)))),
                skewed()));
  }

  @Test
  void moreRoomIsNotCreditedWithEntriesThatWouldHaveExpiredOrBeenRemoved() {
    assertForecasts(
        scale -> {
          AtomicLong time = new AtomicLong();
          var cache =
              cache(
                  of((long) (scale * SIZE))
                      .setClock(time::get)
                      .setExpireAfterWrite(Duration.ofMillis(12))
                      .setHousekeeping(false));
          IntSupplier keys = skewed();
          return play(
              cache,
              () -> {
                if (time.addAndGet(1000) % 4000 == 0) {
                  cache.remove(keys.getAsInt());
                }
                return keys.getAsInt();
              });
        });
  }

  @Test
  void itIsUnknownWithoutABoundOrReadsAndStartsAfreshWithTheStatistics() throws Exception {
    assertThat(play(cache(of(0)), skewed()).hitRatioAtTwiceSize(), is(Double.NaN));
    var cache = cache(new HoldfastConfiguration<Integer, Object>().setMaxMemory(1 << 20));
    var bean =
        JMX.newMXBeanProxy(
            ManagementFactory.getPlatformMBeanServer(),
            new ObjectName(
                "javax.cache:type=CacheStatistics,CacheManager=holdfast.default,Cache="
                    + cache.getName()),
            HoldfastStatisticsMXBean.class);
    CacheStats stats = play(cache, skewed());
    assertThat(
        (double) bean.getHitPercentageAtTwiceSize(),
        closeTo(100 * stats.hitRatioAtTwiceSize(), 0.01));
    assertThat(
        (double) bean.getHitPercentageAtHalfSize(),
        closeTo(100 * stats.hitRatioAtHalfSize(), 0.01));
    assertThat(bean.getBytes(), is(cache.weight()));

    bean.clear();
    assertThat(cache.stats().hitRatioAtHalfSize(), is(Double.NaN));
    assertThat(play(cache, () -> 1).hitRatioAtHalfSize(), closeTo(1, 0.001));
  }
}
