package dev.holdfast.features;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.lessThanOrEqualTo;

import dev.holdfast.EntryOptions;
import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The bound is for the whole cache, however its keys fall over the segments. */
class BudgetTest extends CacheFixture {
  private static final int BOUND = 1000;

  /** Negative keys spread over eight segments; the others all land in one. */
  private HoldfastCache<Integer, String> lopsided(EvictionPolicy policy, long bound) {
    return cache(
        c ->
            c.setPolicy(policy)
                .setMaxSize(bound)
                .setSegments(8)
                .setSegmentFunction(key -> key < 0 ? -key : 0));
  }

  private static void putRange(HoldfastCache<Integer, String> cache, int from, int to) {
    IntStream.range(from, to).forEach(key -> cache.put(key, "value"));
  }

  @ParameterizedTest
  @EnumSource
  void keysThatAllLandInOneSegmentFillTheCache(EvictionPolicy policy) {
    HoldfastCache<Integer, String> cache = lopsided(policy, BOUND);
    putRange(cache, 0, BOUND);
    assertThat(cache.size(), is((long) BOUND));
  }

  @ParameterizedTest
  @EnumSource
  void theyAlsoFillACacheThatWasFullOfOthers(EvictionPolicy policy) {
    HoldfastCache<Integer, String> cache = lopsided(policy, BOUND);
    putRange(cache, -BOUND, 0);
    putRange(cache, 0, 30 * BOUND);
    List<Integer> others = keysOf(cache).stream().filter(key -> key < 0 && key % 8 != 0).toList();
    assertThat("entries of the idle segments", others.size(), lessThanOrEqualTo(BOUND / 100));
  }

  @ParameterizedTest
  @EnumSource(names = {"ADAPTIVE", "SLRU", "LFU"})
  void aFullCacheStaysFull(EvictionPolicy policy) {
    HoldfastCache<Integer, String> cache = lopsided(policy, BOUND);
    putRange(cache, 0, BOUND);
    for (int key = 1; key <= 5 * BOUND; key++) {
      cache.put(-key, "value");
      assertThat(cache.size(), is((long) BOUND));
    }
  }

  @ParameterizedTest
  @EnumSource
  void oneEntryMayWeighAsMuchAsTheBound(EvictionPolicy policy) {
    HoldfastCache<Integer, String> cache = lopsided(policy, BOUND);
    putRange(cache, -BOUND, 0);
    cache.put(0, "heavy", EntryOptions.weight(BOUND));
    assertThat(keysOf(cache), contains(0));
    cache.put(-1, "light");
    assertThat(keysOf(cache), contains(-1));
  }

  @ParameterizedTest
  @EnumSource
  void weightsAndBoundsGoBeyondAnInt(EvictionPolicy policy) {
    long terabyte = 1L << 40;
    HoldfastCache<Integer, String> cache = lopsided(policy, 10 * terabyte);
    for (int key = 1; key <= 10; key++) {
      cache.put(-key, "value", EntryOptions.weight(terabyte));
    }
    assertThat(cache.maxSize(), is(10 * terabyte));
    assertThat(cache.weight(), is(10 * terabyte));
    cache.put(0, "value", EntryOptions.weight(terabyte + 1));
    assertThat(cache.containsKey(0), is(true));
    assertThat(cache.weight(), is(cache.size() * terabyte + 1));
    assertThat(cache.size(), lessThan(10L));
  }

  @ParameterizedTest
  @EnumSource
  void weightsWhoseSumOverflowsALongStayWithinTheBound(EvictionPolicy policy) {
    HoldfastCache<Integer, String> cache = lopsided(policy, Long.MAX_VALUE);
    for (int key : new int[] {0, 1, -1, -2, -2, 2}) {
      cache.put(key, "light");
      cache.put(key, "heavy", EntryOptions.weight(Long.MAX_VALUE));
      assertThat(keysOf(cache), contains(key));
      assertThat(cache.weight(), is(Long.MAX_VALUE));
      cache.put(key, "heavy", EntryOptions.weight(Long.MAX_VALUE - 1));
    }
  }

  @ParameterizedTest
  @EnumSource
  void onceConcurrentWritesHaveReturnedTheWeightIsWithinTheBound(EvictionPolicy policy) {
    HoldfastCache<Integer, Integer> cache =
        cache(c -> c.setPolicy(policy).setMaxSize(200).setSegments(8).setWeigher((k, v) -> v));
    for (int round = 0; round < 20; round++) {
      int seed = 4 * round;
      Call.together(
          4,
          thread -> {
            Random random = new Random(seed + thread);
            for (int write = 0; write < 500; write++) {
              cache.put(random.nextInt(100), random.nextInt(40));
              cache.get(random.nextInt(100), key -> random.nextInt(40));
            }
          });
      long total = keysOf(cache).stream().mapToLong(cache::get).sum();
      assertThat(total, allOf(is(cache.weight()), lessThanOrEqualTo(200L)));
    }
  }

  @ParameterizedTest
  @EnumSource
  void resizeEvictsDownToTheBoundBeforeItReturns(EvictionPolicy policy) {
    HoldfastCache<Integer, String> cache = lopsided(policy, BOUND);
    putRange(cache, -BOUND, 0);
    cache.resize(400);
    assertThat(cache.maxSize(), is(400L));
    assertThat(cache.size(), lessThanOrEqualTo(400L));
    assertThat("it is not emptied", cache.size(), greaterThan(400L - BOUND / 8));
  }

  @ParameterizedTest
  @EnumSource
  void resizeGrowsLiftsAndImposesABound(EvictionPolicy policy) {
    HoldfastCache<Integer, String> cache = cache(c -> c.setPolicy(policy).setMaxSize(10));
    putRange(cache, 0, 10);
    cache.resize(100);
    putRange(cache, 10, 100);
    assertThat(cache.size(), is(100L));
    cache.resize(0);
    putRange(cache, 100, 500);
    assertThat(cache.size(), is(500L));
    assertThat(cache.maxSize(), is(0L));
    cache.resize(1);
    cache.put(-1, "last");
    assertThat(keysOf(cache), contains(-1));
  }

  @Test
  @SuppressWarnings("unchecked") // A class literal has no type arguments.
  void theConfigurationShowsTheNewBoundAndANegativeOneIsRefused() {
    HoldfastCache<Integer, String> cache = cache();
    cache.resize(5);
    assertRefused(() -> cache.resize(-1), "max-size is -1");
    HoldfastConfiguration<Integer, String> shown =
        cache.getConfiguration(HoldfastConfiguration.class);
    assertThat(shown.getMaxSize(), is(5L));
    assertThat(cache.maxSize(), is(5L));
  }
}
