package dev.holdfast.benchmarks.replay;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.EvictionPolicy;
import dev.holdfast.benchmarks.caches.Provider;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

final class ReplayTest {
  /** Ten rounds of a loop over 200 keys. */
  private final Trace loop = new Trace(IntStream.range(0, 2000).map(i -> i % 200).toArray());

  @Test
  void lruMissesAllOfALoopThatDoesNotFit() {
    assertThat(Baselines.lru(loop, 199, key -> 1), is(0.0));
    assertThat(Baselines.lru(loop, 200, key -> 1), is(90.0));
    assertThat(Baselines.lru(loop, 399, key -> 2), is(0.0));
  }

  @Test
  void lruKeepsWhatWasReadLast() {
    assertThat(Baselines.lru(new Trace(new int[] {0, 1, 0, 2, 0}), 2, key -> 1), is(40.0));
  }

  @Test
  void theOptimumKeepsAsMuchOfALoopAsFits() {
    assertThat(Baselines.optimal(loop, 100), is(45.0));
  }

  @ParameterizedTest
  @EnumSource(names = {"HOLDFAST", "CAFFEINE", "CACHE2K", "EHCACHE"})
  void withRoomForAllOnlyFirstRequestsMiss(Provider provider) {
    assertThat(
        new Replay(loop, 200, false, 1).through(provider, EvictionPolicy.ADAPTIVE), is(90.0));
  }

  @ParameterizedTest
  @CsvSource({"true,1", "false,4", "true,4"})
  void eachThreadMissesAKeyAtMostOnceIfAllFit(boolean weighted, int threads) {
    Replay replay = new Replay(loop, 1000, weighted, threads);

    assertThat(
        replay.through(Provider.HOLDFAST, EvictionPolicy.ADAPTIVE),
        allOf(lessThanOrEqualTo(90.0), greaterThanOrEqualTo(100.0 - 10 * threads)));
  }

  @Test
  void aCacheThatHoldsTooMuchFailsTheReplay() {
    Replay replay = new Replay(loop, 100, false, 1);

    assertThrows(
        IllegalStateException.class, () -> replay.through(Provider.MAP, EvictionPolicy.ADAPTIVE));
  }

  @Test
  void theUsualSizesAreRoundAndEndWithRoomForAll() {
    assertThat(SizeCommand.usualSizes(1), contains(1));
    assertThat(
        SizeCommand.usualSizes(30_000),
        contains(50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 30_000));
  }
}
