package dev.holdfast;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LongCacheTest {
  private static final long ABSENT = -1;

  @ParameterizedTest
  @ValueSource(longs = {0, 1, -1, Long.MIN_VALUE, Long.MAX_VALUE})
  void everyKeyAndValueWorks(long number) {
    var cache = new LongCache(10);
    assertFalse(cache.containsKey(number));
    assertThat(cache.get(number, 42), is(42L));

    cache.put(number, number);
    assertTrue(cache.containsKey(number));
    assertThat(cache.get(number, 42), is(number));

    assertTrue(cache.remove(number));
    assertFalse(cache.remove(number));
    assertThat(cache.get(number, 42), is(42L));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 8, 13, 100, 1_000})
  void holdsExactlyItsCapacity(int capacity) {
    var cache = new LongCache(capacity);
    LongStream.range(0, 20_000).forEach(key -> cache.put(key, key));

    assertThat(cache.capacity(), is(capacity));
    assertThat(cache.size(), is(capacity));
    assertThat(present(cache, 20_000).size(), is(capacity));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, -1, (1 << 29) + 1, Integer.MAX_VALUE})
  void capacityOutOfRangeIsRefusedByName(int capacity) {
    var thrown = assertThrows(IllegalArgumentException.class, () -> new LongCache(capacity));
    assertThat(thrown.getMessage(), containsString("capacity is " + capacity));
  }

  @Test
  void nullFoldFunctionIsRefused() {
    assertThrows(NullPointerException.class, () -> new LongCache(1, null));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 1_000, 4_096, 832_040, 1L << 32, (1L << 32) + 1, 1L << 48})
  void keysOfAnyStrideSpreadOverTheFolds(long stride) {
    var cache = new LongCache(20_000);
    LongStream.range(0, 10_000).forEach(i -> cache.put(i * stride, i));
    assertThat(cache.size(), greaterThan(9_750));
  }

  @Test
  void foldFunctionPlacesKeysWhateverItsSign() {
    var even = new LongCache(700, key -> (int) key);
    var piled = new LongCache(700, key -> Integer.MIN_VALUE);
    for (long key = -350; key < 350; key++) {
      even.put(key, key);
      piled.put(key, key);
    }
    assertThat(even.size(), is(700));
    assertThat(piled.size(), is(7));
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2, 3, 4, 5, 6})
  void leastHitEntryIsEvicted(long cold) {
    var cache = new LongCache(7);
    for (long key = 0; key < 7; key++) {
      cache.put(key, key);
      hit(cache, key, key == cold ? 2 : 3);
    }
    // Neither of these is a hit.
    assertTrue(cache.containsKey(cold));
    cache.put(cold, 99);

    cache.put(7, 7);

    assertThat(
        present(cache, 8), is(LongStream.range(0, 8).filter(key -> key != cold).boxed().toList()));
  }

  @Test
  void entriesWithNoHitsLeaveInTurn() {
    var cache = new LongCache(7);
    LongStream.range(0, 14).forEach(key -> cache.put(key, key));
    assertThat(present(cache, 14), is(LongStream.range(7, 14).boxed().toList()));
  }

  @Test
  void hotKeySurvivesScanWhileFormerlyHotKeyFades() {
    var cache = new LongCache(7);
    cache.put(0, 0);
    cache.put(1, 1);
    hit(cache, 0, 1_000);
    hit(cache, 1, 1_000);
    for (long key = 2; key < 200; key++) {
      cache.put(key, key);
      if (key % 4 == 0) {
        hit(cache, 0, 1);
      }
    }
    assertTrue(cache.containsKey(0));
    assertFalse(cache.containsKey(1));
  }

  @Test
  void agreesWithMapButForEvictions() {
    var random = new SplittableRandom(1);
    var cache = new LongCache(20);
    Map<Long, Long> model = new HashMap<>();
    for (int step = 0; step < 50_000; step++) {
      long key = random.nextLong(40);
      int choice = random.nextInt(200);
      if (choice == 0) {
        cache.clear();
        model.clear();
      } else if (choice < 30) {
        assertEquals(model.remove(key) != null, cache.remove(key));
      } else if (choice < 100) {
        int before = model.size();
        cache.put(key, step);
        model.put(key, (long) step);
        model.keySet().removeIf(other -> other != key && !cache.containsKey(other));
        assertTrue(
            model.size() >= before, "a put evicts at most one entry, and only for a new key");
      }
      assertEquals(model.getOrDefault(key, ABSENT), cache.get(key, ABSENT));
      assertEquals(model.size(), cache.size());
    }
  }

  @Test
  void racingReadersNeverSeeAnotherKeysValue() throws Exception {
    var cache = new LongCache(2);
    race(
        thread -> {
          var random = new SplittableRandom(thread);
          for (int step = 0; step < 1_000_000; step++) {
            long key = random.nextLong(4);
            switch (random.nextInt(16)) {
              case 0 -> cache.remove(key);
              case 1 -> cache.clear();
              case 2, 3, 4, 5, 6, 7 -> cache.put(key, key);
              default -> assertEquals(key, cache.get(key, key));
            }
          }
        });
    assertThat(cache.size(), is(present(cache, 4).size()));
  }

  @Test
  void racingWritersOfOneFoldLoseNothing() throws Exception {
    var cache = new LongCache(7);
    race(
        key -> {
          for (int step = 0; step < 200_000; step++) {
            cache.put(key, step);
            assertEquals(step, cache.get(key, ABSENT));
            if (step % 2 == 0) {
              assertTrue(cache.remove(key));
              assertFalse(cache.containsKey(key));
            }
          }
        });
    assertThat(cache.size(), is(4));
  }

  private static void hit(LongCache cache, long key, int times) {
    for (int i = 0; i < times; i++) {
      assertEquals(key, cache.get(key, ABSENT));
    }
  }

  private static List<Long> present(LongCache cache, long keys) {
    return LongStream.range(0, keys).filter(cache::containsKey).boxed().toList();
  }

  /** Runs the task on four threads at once, giving each its number. */
  private static void race(IntConsumer task) throws Exception {
    var start = new CyclicBarrier(4);
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try {
      List<Future<?>> results = new ArrayList<>();
      for (int i = 0; i < 4; i++) {
        results.add(
            threads.submit(
                () -> {
                  task.accept(start.await());
                  return null;
                }));
      }
      for (Future<?> result : results) {
        result.get(2, TimeUnit.MINUTES);
      }
    } finally {
      threads.shutdownNow();
    }
  }
}
