package dev.holdfast.tiers;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.aMapWithSize;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.notNullValue;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.sameInstance;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.CacheEntryReleasedListener;
import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.FakeClock;
import dev.holdfast.testing.Task;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.expiry.ExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the model test cannot show: threads, instances, releases and what is not supported. */
class BehaviourTest {
  @RegisterExtension final Rig rig = new Rig();

  @ParameterizedTest
  @ValueSource(strings = {"off-heap=128kB", "off-heap=64kB disk=128kB persistent=true"})
  void racingWritersLoseNoUpdateAndReadersNeverGoBackWhileRecordsAreMoved(String tiers) {
    HoldfastCache<Integer, long[]> cache =
        rig.open(tiers + " max-size=30 expire-after-access=20s statistics=true");
    int keys = 100;
    AtomicLongArray acknowledged = new AtomicLongArray(keys);
    IntStream.range(0, 2 * keys).forEach(key -> cache.put(key, new long[20]));
    IntFunction<Task<Object>> racer =
        seed ->
            Task.start(
                () -> {
                  Random random = new Random(seed);
                  for (int step = 0; step < 5000; step++) {
                    int key = random.nextInt(keys);
                    long least = acknowledged.get(key);
                    long[] seen = cache.get(key);
                    assertThat(seen[0], greaterThanOrEqualTo(least));
                    long[] next = seen.clone();
                    next[0]++;
                    cache.put(keys + key, seen);
                    if (cache.replace(key, seen, next)) {
                      assertThat(
                          acknowledged.incrementAndGet(key), lessThanOrEqualTo(cache.get(key)[0]));
                    }
                    if (step % 1000 == 0) {
                      assertThat(Rig.contents(cache), aMapWithSize(2 * keys));
                    }
                  }
                  return null;
                });
    IntStream.range(0, 4).mapToObj(racer).toList().forEach(Task::get);
    IntStream.range(0, keys)
        .forEach(key -> assertThat(cache.get(key)[0], is(acknowledged.get(key))));
    assertThat(cache.stats().evictions(), is(0L));
  }

  @Test
  void closingAmongReadersAndWritersTouchesNoFreedMemory() {
    for (int round = 0; round < 20; round++) {
      Cache<Integer, byte[]> cache = rig.open("off-heap=16MB");
      AtomicInteger calls = new AtomicInteger();
      Callable<Object> user =
          () -> {
            while (true) {
              cache.put(calls.incrementAndGet() % 50, new byte[200_000]);
              cache.get(calls.get() % 47);
            }
          };
      List<Task<Object>> users = List.of(Task.start(user), Task.start(user));
      Await.until("they are at it", () -> calls.get() > 50);
      cache.clear();
      cache.close();
      users.forEach(task -> assertThat(task.thrown(), instanceOf(IllegalStateException.class)));
    }
  }

  @Test
  void entriesThatAreNotOnTheHeapExpireWithNoTraffic() {
    Set<Integer> expired = ConcurrentHashMap.newKeySet();
    CacheEntryExpiredListener<Integer, Integer> listener =
        events -> events.forEach(event -> expired.add(event.getValue()));
    HoldfastCache<Integer, Integer> cache =
        rig.open("disk=1MB expire-after-write=100ms statistics=true");
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, true, true));
    IntStream.range(0, 5000).forEach(key -> cache.put(key, key));
    Await.until("all have expired", () -> expired.size() == 5000);
    assertThat(cache.stats().expirations(), is(5000L));
    assertThat(cache.size(), is(0L));
  }

  @Test
  void anInjectedClockMayStopRightOnADeadline() {
    FakeClock clock = new FakeClock();
    HoldfastCache<Integer, Integer> cache =
        rig.open(
            "off-heap=1MB expire-after-write=1m",
            new HoldfastConfiguration<Integer, Integer>().setClock(clock));
    cache.put(1, 1);
    clock.advance(Duration.ofNanos(1));
    cache.put(2, 2);
    clock.advance(Duration.ofMinutes(1).minusNanos(1));
    Await.until("the first has gone", () -> cache.size() == 1);
    clock.advance(Duration.ofNanos(1));
    Await.until("the second has gone", () -> cache.size() == 0);
  }

  /** Lets a test act between a reader's finding a record and its keeping a copy. */
  private static final class Interruption implements Serializable {
    private static final long serialVersionUID = 1;
    static final Queue<Runnable> whenDecoded = new ConcurrentLinkedQueue<>();

    private Object readResolve() {
      Optional.ofNullable(whenDecoded.poll()).ifPresent(Runnable::run);
      return this;
    }
  }

  private static final class ShortenedByFirstRead implements ExpiryPolicy {
    private final AtomicInteger reads = new AtomicInteger();

    @Override
    public javax.cache.expiry.Duration getExpiryForCreation() {
      return javax.cache.expiry.Duration.ONE_HOUR;
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForAccess() {
      return reads.getAndIncrement() == 0 ? javax.cache.expiry.Duration.ONE_MINUTE : null;
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForUpdate() {
      return null;
    }
  }

  @Test
  void aCopyThatIsMadeWhileItsDeadlineMovesDoesNotKeepTheOldOne() {
    FakeClock clock = new FakeClock();
    Cache<String, Interruption> cache =
        rig.open(
            "off-heap=1MB max-size=10 housekeeping=false",
            new HoldfastConfiguration<String, Interruption>()
                .setClock(clock)
                .setExpiryPolicyFactory(ShortenedByFirstRead::new));
    cache.put("k", new Interruption());
    Interruption.whenDecoded.add(() -> Task.start(() -> cache.get("k")).get());

    assertThat(cache.get("k"), is(notNullValue()));
    clock.advance(Duration.ofMinutes(2));

    assertThat(cache.get("k"), is(nullValue()));
  }

  @Test
  void aListenerToReleasesHearsOfEachValueThatLeavesTheTier() {
    FakeClock clock = new FakeClock();
    List<String> heard = new ArrayList<>();
    CacheEntryReleasedListener<Integer, String> listener =
        (key, value, cause) -> heard.add(cause + " " + value);
    HoldfastCache<Integer, String> cache =
        rig.open(
            "off-heap=64kB max-size=2 expire-after-write=1m housekeeping=false statistics=true",
            new HoldfastConfiguration<Integer, String>()
                .setClock(clock)
                .addCacheEntryListenerConfiguration(
                    new MutableCacheEntryListenerConfiguration<>(
                        () -> listener, null, true, true)));
    cache.put(1, "a");
    cache.put(1, "b");
    cache.remove(1);
    cache.put(2, "c");
    clock.advance(Duration.ofMinutes(1));
    cache.get(2);
    cache.put(3, "d");
    cache.clear();
    assertThat(heard, contains("REPLACED a", "REMOVED b", "EXPIRED c", "CLEARED d"));

    heard.clear();
    IntStream.range(0, 5000).forEach(key -> cache.put(key, "e"));
    assertThat(heard, is(Collections.nCopies(5000 - (int) cache.size(), "EVICTED e")));
  }

  @Test
  void byReferenceReadersShareTheCopyOnTheHeap() {
    HoldfastCache<Integer, List<String>> cache =
        rig.open("off-heap=1MB max-size=1 store-by-value=false");
    List<String> value = new ArrayList<>(List.of("a"));
    cache.put(1, value);
    value.clear();
    assertThat(cache.get(1), both(is(List.of("a"))).and(sameInstance(cache.get(1))));
  }

  @Test
  void onceTheHeapIsFullAnEntryGetsThereByASecondRead() {
    HoldfastCache<Integer, List<String>> cache =
        rig.open("off-heap=1MB max-size=1 store-by-value=false");
    cache.putAll(Map.of(1, new ArrayList<>(), 2, new ArrayList<>()));
    List<String> hot = cache.get(1);
    cache.get(2);
    assertThat(cache.get(1), sameInstance(hot));
    assertThat(cache.get(2), sameInstance(cache.get(2)));
  }

  @Test
  void codeThatAsksForReferencesTakesATierOnlyByName() {
    var byReference = new HoldfastConfiguration<>().setStoreByValue(false);
    assertThat(rig.open("holdfast.cache.b*.off-heap=1MB", byReference), instanceOf(Tiers.class));
    assertThat(rig.open("off-heap=1MB", byReference), not(instanceOf(Tiers.class)));
    rig.assertWarned("takes no tier from a default");
  }

  @Test
  void theHeapHasCopiesOnlyWithinABoundOrABudget() {
    HoldfastCache<Integer, Integer> unbounded = rig.open("off-heap=1MB");
    HoldfastCache<Integer, Integer> inBudget =
        rig.open("off-heap=1MB holdfast.manager.max-memory=1MB");
    for (HoldfastCache<Integer, Integer> cache : List.of(unbounded, inBudget)) {
      cache.put(1, 1);
      cache.get(1);
    }
    assertThat(unbounded.weight(), is(0L));
    assertThat(inBudget.stats().bytes(), greaterThan(0L));
    unbounded.resize(5);
    unbounded.get(1);
    assertThat(unbounded.weight(), is(1L));
  }

  @Test
  void whatATierCannotDoIsSaid() {
    HoldfastCache<Integer, Integer> cache =
        rig.open("off-heap=1MB refresh-after=1m persistent=true");
    assertThat(
        assertThrows(UnsupportedOperationException.class, () -> cache.acquire(1)).getMessage(),
        containsString("use get(key)"));
    cache.put(1, 1, EntryOptions.defaults().weight(5));
    List.of("refresh-after", "persistent has no effect unless disk", "own weight")
        .forEach(rig::assertWarned);
    assertThat(
        assertThrows(CacheException.class, () -> rig.open("disk=1MB redis=redis://127.0.0.1:1"))
            .getMessage(),
        containsString("both redis and a tier"));
    Map.of(
            "disk=25%",
            "such as 512kB",
            "off-heap=1kB",
            "64kB or more",
            "disk=10",
            "one of the units",
            "holdfast.manager.directory=~/cache",
            "${user.home}")
        .forEach(
            (setting, fix) ->
                assertThat(
                    assertThrows(CacheException.class, () -> rig.open(setting)).getMessage(),
                    containsString(fix)));
  }

  @Test
  void aListenerThatWritesHearsOfEveryEviction() {
    HoldfastCache<Integer, byte[]> cache = rig.open("off-heap=8MB statistics=true");
    AtomicLong heard = new AtomicLong();
    CacheEntryReleasedListener<Integer, byte[]> listener =
        (key, value, cause) -> {
          cache.remove(-1);
          heard.incrementAndGet();
        };
    IntStream.range(0, 200_000).forEach(key -> cache.put(key, new byte[8]));
    long before = cache.stats().evictions();
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, true, true));
    cache.put(-2, new byte[1_000_000]);
    assertThat(heard.get(), both(greaterThan(5000L)).and(is(cache.stats().evictions() - before)));
  }
}
