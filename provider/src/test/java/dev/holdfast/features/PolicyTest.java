package dev.holdfast.features;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import dev.holdfast.EntryOptions;
import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyTest extends CacheFixture {
  private static final int SEEDS = 6;

  @ParameterizedTest
  @CsvSource({"20, 5, 0.2", "20, 1, 0", "20, 3, 0.5", "20, 2, 1", "3, 5, 0.2", "1, 1, 0"})
  void lruFollowsItsModel(int capacity, int gets, double ratio) {
    compare(
        () -> new PolicyModel.Lru(capacity, gets, ratio),
        c -> c.setPolicy(EvictionPolicy.LRU).setGetsPerPromote(gets).setShrinkRatio(ratio),
        1000);
  }

  @ParameterizedTest
  @CsvSource({"20, 0.25", "20, 0.8", "20, 0", "20, 1", "4, 0.5", "1, 0.25"})
  void slruFollowsItsModel(int capacity, double ratio) {
    compare(
        () -> new PolicyModel.Slru(capacity, ratio),
        c -> c.setPolicy(EvictionPolicy.SLRU).setProbationRatio(ratio),
        1000);
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 8, 20, 50})
  void lfuFollowsItsModel(int capacity) {
    compare(
        () -> new PolicyModel.Lfu(capacity), c -> c.setPolicy(EvictionPolicy.LFU), 25 * capacity);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 20})
  void purgeFollowsItsModel(int capacity) {
    compare(() -> new PolicyModel.Purge(capacity), c -> c.setPolicy(EvictionPolicy.PURGE), 1000);
  }

  @Test
  void theDefaultsAreFiveGetsAFifthAndAQuarter() {
    compare(() -> new PolicyModel.Lru(20, 5, 0.2), c -> c.setPolicy(EvictionPolicy.LRU), 1000);
    compare(() -> new PolicyModel.Slru(20, 0.25), c -> c.setPolicy(EvictionPolicy.SLRU), 1000);
  }

  /** Runs skewed random calls on the cache and the model, which must agree after each. */
  private void compare(
      Supplier<PolicyModel> models,
      Consumer<HoldfastConfiguration<Integer, Integer>> policy,
      int steps) {
    for (int seed = 0; seed < SEEDS; seed++) {
      PolicyModel model = models.get();
      HoldfastCache<Integer, Integer> cache =
          cache(c -> policy.accept(c.setSegments(1).setMaxSize(model.capacity)));
      if (seed % 2 == 1) {
        // With someone to tell, an update makes a new entry instead of overwriting the old one.
        Heard.onRelease(cache, (key, value, cause) -> {});
      }
      Random random = new Random(seed);
      for (int step = 0; step < steps; step++) {
        int key = random.nextInt(1 + random.nextInt(4 * model.capacity));
        int kind = random.nextInt(20);
        if (kind < 11) {
          cache.get(key);
          model.get(key);
        } else if (kind < 19) {
          cache.put(key, step);
          model.put(key);
        } else {
          cache.remove(key);
          model.remove(key);
        }
        assertThat("seed " + seed + ", step " + step, keysOf(cache), is(model.keys()));
      }
    }
  }

  @Test
  void lfuKeepsAPopularEntryThroughAScanUntilItsCountHasAged() {
    HoldfastCache<Integer, String> cache =
        cache(c -> c.setPolicy(EvictionPolicy.LFU).setMaxSize(20));
    cache.put(0, "popular");
    IntStream.range(0, 1000).forEach(i -> cache.get(0));
    IntConsumer use = key -> cache.get(key, k -> "passing");
    IntStream.range(1, 500).forEach(use.andThen(use));
    assertThat(cache.containsKey(0), is(true));
    IntStream.range(500, 3000).forEach(use.andThen(use));
    assertThat(cache.containsKey(0), is(false));
  }

  @Test
  void lruFreesItsShareByWeight() {
    HoldfastCache<Integer, String> cache =
        cache(c -> c.setPolicy(EvictionPolicy.LRU).setMaxSize(100).setShrinkRatio(0.5));
    int[] weights = {30, 30, 10, 10, 10, 10, 1};
    for (int key = 0; key < weights.length; key++) {
      cache.put(key, "value", EntryOptions.weight(weights[key]));
    }
    assertThat(keysOf(cache), is(Set.of(2, 3, 4, 5, 6)));
  }

  @Test
  void invalidValuesAreRefusedByName() {
    HoldfastConfiguration<String, String> settings = new HoldfastConfiguration<>();
    assertRefused(() -> settings.setSegments(3), "segments is 3");
    assertRefused(() -> settings.setGetsPerPromote(0), "gets-per-promote is 0");
    assertRefused(() -> settings.setShrinkRatio(1.5), "shrink-ratio is 1.5");
    assertRefused(() -> settings.setProbationRatio(Double.NaN), "probation-ratio is NaN");
  }
}
