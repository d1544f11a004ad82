package dev.holdfast.benchmarks.caches;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.sameInstance;

import dev.holdfast.benchmarks.caches.Spec.Feature;
import java.lang.management.ManagementFactory;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A comparison is fair only if each provider really does what the spec asks. */
final class ProviderTest {

  static List<Provider> providers() {
    return Provider.JCACHE;
  }

  @ParameterizedTest
  @MethodSource("providers")
  void valuesAreCopiedOnlyWhenStoredByValue(Provider provider) {
    BitSet value = new BitSet();
    try (Subject<Long, BitSet> shared = provider.open(new Spec<>(Long.class, BitSet.class, 10));
        Subject<Long, BitSet> copied =
            provider.open(new Spec<>(Long.class, BitSet.class, 10, Feature.BY_VALUE))) {
      shared.put(1L, value);
      copied.put(1L, value);

      assertThat(shared.get(1L), sameInstance(value));
      assertThat(copied.get(1L), is(value));
      assertThat(copied.get(1L), not(sameInstance(copied.get(1L))));
    }
  }

  @ParameterizedTest
  @MethodSource("providers")
  void aReadThroughCacheLoads(Provider provider) {
    try (Subject<Long, Long> cache = provider.open(Spec.ofLongs(10).readThrough(key -> -key))) {
      assertThat(cache.get(7L), is(-7L));
    }
  }

  @ParameterizedTest
  @MethodSource("providers")
  void aDeployedCacheCountsItsHits(Provider provider) throws Exception {
    Spec<Long, Long> spec = Spec.ofLongs(10, Feature.STATISTICS, Feature.WRITE_EXPIRY);
    try (Subject<Long, Long> cache = provider.open(spec)) {
      cache.put(1L, 1L);
      cache.get(1L);

      var server = ManagementFactory.getPlatformMBeanServer();
      var pattern =
          new ObjectName("javax.cache:type=CacheStatistics,*,Cache=" + cache.jcache().getName());
      assertThat(
          server.getAttribute(server.queryNames(pattern, null).iterator().next(), "CacheHits"),
          is(1L));
    }
  }

  @ParameterizedTest
  @MethodSource("providers")
  void aListenerAndAWriterHearOfEachPutBeforeItReturns(Provider provider) {
    List<Long> heard = new CopyOnWriteArrayList<>();
    List<Long> written = new CopyOnWriteArrayList<>();
    try (Subject<Long, Long> cache =
        provider.open(Spec.ofLongs(10).heardBy(heard::add).writeThrough(written::add))) {
      cache.put(1L, 2L);
      cache.put(1L, 3L);

      assertThat(heard, is(List.of(2L, 3L)));
      assertThat(written, is(List.of(2L, 3L)));
    }
  }

  @Test
  void theSecondKeyIsDrawnAboutHalfAsOftenAsTheFirst() {
    Long[] keys = Keys.distinct(1000);
    List<Long> draws = List.of(Keys.zipf(keys, 100_000, 1));

    assertThat(Set.copyOf(List.of(keys)), hasSize(1000));
    assertThat(
        (double) Collections.frequency(draws, keys[1]) / Collections.frequency(draws, keys[0]),
        closeTo(0.5, 0.03));
  }
}
