package dev.holdfast.features;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;

import dev.holdfast.EntryOptions;
import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.Lease;
import dev.holdfast.Releasable;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.Gate;
import dev.holdfast.testing.Task;
import java.util.List;
import java.util.Properties;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** {@code holdfast.manager.max-memory}, with entries of one weight. */
class SharedBudgetTest {
  private static final long ENTRY = 1000;
  private static final int ROOM = 4000;
  private static final long BUDGET = ROOM * ENTRY;

  private final CacheManager manager = manager();
  private final Random random = new Random(1);
  private int fresh = 1_000_000;

  private static CacheManager manager() {
    Properties settings = new Properties();
    settings.setProperty("holdfast.manager.max-memory", BUDGET + "B");
    settings.setProperty("holdfast.default.housekeeping", "false");
    settings.setProperty("holdfast.default.store-by-value", "false");
    return new HoldfastCachingProvider().getCacheManager(null, null, settings);
  }

  @AfterEach
  void close() {
    manager.close();
  }

  private HoldfastCache<Integer, Object> cache(String name) {
    return (HoldfastCache<Integer, Object>)
        manager.createCache(
            name, new HoldfastConfiguration<Integer, Object>().setWeigher((key, value) -> ENTRY));
  }

  private static boolean ask(Cache<Integer, Object> cache, int key) {
    boolean hit = cache.get(key) != null;
    if (!hit) {
      cache.put(key, "value");
    }
    return hit;
  }

  /** Returns the hit ratio of so many requests, spread evenly over so many keys. */
  private double read(Cache<Integer, Object> cache, int keys, int requests) {
    return (double) random.ints(requests, 0, keys).filter(key -> ask(cache, key)).count()
        / requests;
  }

  private void scan(Cache<Integer, Object> cache, int keys) {
    IntStream.range(0, keys).forEach(unused -> ask(cache, fresh++));
  }

  @Test
  void oneCacheMayFillItAndAllTogetherStayWithinIt() {
    var caches = IntStream.range(0, 20).mapToObj(i -> cache("c" + i)).toList();
    scan(caches.get(0), ROOM);
    assertThat(caches.get(0).size(), is((long) ROOM));

    Call.together(
        4,
        thread -> {
          Random own = new Random(thread);
          for (int i = 0; i < 30_000; i++) {
            ask(caches.get(own.nextInt(1 + own.nextInt(caches.size()))), own.nextInt(2000));
          }
        });
    scan(caches.get(0), 200);

    assertThat(caches.stream().mapToLong(cache -> cache.stats().bytes()).sum(), is(BUDGET));
    assertThat(
        caches.stream().mapToLong(cache -> cache.stats().budgetShare()).sum(),
        lessThanOrEqualTo(BUDGET));
  }

  @Test
  void aScanTakesNothingFromACacheInUseAndOnlyAnEqualShareFromAnIdleOne() {
    var hot = cache("hot");
    var scanned = cache("scanned");
    read(hot, 3000, 30_000);

    for (int round = 0; round < 100; round++) {
      scan(scanned, ROOM / 2);
      read(hot, 3000, 1000);
    }
    assertThat(read(hot, 3000, 3000), greaterThan(0.99));

    scan(scanned, 50 * ROOM);
    assertThat(hot.size(), greaterThan(ROOM * 2L / 5));
  }

  @Test
  void roomFollowsTheTrafficFromAnIdleCacheToANewOneAndBack() {
    var first = cache("first");
    read(first, 3500, 30_000);

    var second = cache("second");
    read(second, 3500, 50_000);
    assertThat(read(second, 3500, 3000), greaterThan(0.95));

    read(first, 3500, 50_000);
    assertThat(read(first, 3500, 3000), greaterThan(0.95));
  }

  @Test
  void roomGoesWhereItGainsTheMostForEachByte() {
    var small = cache("small");
    var large =
        (HoldfastCache<Integer, Object>)
            manager.createCache(
                "large",
                new HoldfastConfiguration<Integer, Object>()
                    .setWeigher((key, value) -> 20 * ENTRY));

    for (int round = 0; round < 100; round++) {
      read(large, 3000, 1000);
      read(small, 3000, 1000);
    }

    assertThat(small.size(), greaterThan(2800L));
  }

  @Test
  void aCacheWhoseKeysReturnOnlyAfterLongGrowsAllTheSame() {
    var junk = cache("junk");
    var tokens =
        manager.createCache(
            "tokens",
            new HoldfastConfiguration<Integer, Object>()
                .setWeigher((key, value) -> ENTRY)
                .setPolicy(EvictionPolicy.LRU)
                .setShrinkRatio(0)
                .setGetsPerPromote(1000));
    scan(junk, ROOM);
    int hits = 0;

    for (int key = 0; key < 100_000; key++) {
      tokens.put(key, "token");
      hits = (key == 95_000 ? 0 : hits) + (tokens.get(key - 2800) == null ? 0 : 1);
    }

    assertThat(hits, greaterThan(4500));
  }

  @Test
  void aNewCacheThatIsFilledBeforeItIsReadGetsRoomThatEarnsNothing() {
    scan(cache("junk"), ROOM);
    var preloaded = cache("preloaded");

    IntStream.range(0, ROOM).forEach(key -> preloaded.put(key, "value"));

    assertThat(preloaded.size(), greaterThan(ROOM * 2L / 5));
  }

  @Test
  void anEntryLargerThanItsCachesShareIsKeptAndOneLargerThanTheBudgetIsNot() {
    var full = cache("full");
    read(full, ROOM, 30_000);
    var large = cache("large");

    large.put(1, "value", EntryOptions.weight(BUDGET / 4));
    large.put(2, "value", EntryOptions.weight(BUDGET + 1));

    assertThat(List.of(large.containsKey(1), large.containsKey(2)), contains(true, false));
    assertThat(full.weight(), is(BUDGET * 3 / 4));
  }

  @Test
  void aCacheThatClosesOrIsResizedLeavesItsRoomToTheOthers() {
    var closed = cache("closed");
    var resized = cache("resized");
    var last = cache("last");
    read(closed, ROOM / 2, 20_000);
    read(resized, ROOM / 2, 20_000);

    closed.close();
    resized.resize(10 * ENTRY);
    scan(last, ROOM);

    assertThat(
        List.of(resized.size(), resized.stats().budgetShare(), last.size()),
        contains(10L, 0L, (long) ROOM));
  }

  @Test
  void aWriterNeitherRunsAnotherCachesHooksNorWaitsForThem() {
    var hooked = cache("hooked");
    var busy = cache("busy");
    Gate gate = new Gate();
    AtomicInteger released = new AtomicInteger();
    for (int key = 0; key < ROOM; key++) {
      hooked.put(key, new Slow(gate, released));
    }

    Task.start(() -> read(busy, 500, 20_000)).get();

    assertThat(busy.size(), is(500L));
    gate.open();
    Await.until("the hooks have run", () -> released.get() == ROOM - hooked.size());
  }

  @Test
  void whatACacheWithBlockedHooksOwesIsNotTakenFromOneWithinItsShare() {
    var innocent = cache("innocent");
    var hooked = cache("hooked");
    Gate gate = new Gate();
    read(innocent, 20, 200);
    for (int key = 0; key < ROOM - 20; key++) {
      hooked.put(key, new Slow(gate, new AtomicInteger()));
    }

    cache("large").put(0, "value", EntryOptions.weight(BUDGET * 3 / 4));

    long left = innocent.size();
    gate.open();
    assertThat(left, is(20L));
  }

  @Test
  void aCacheThatIsOnlyAskedByPutIfAbsentEarnsRoom() {
    var scanned = cache("scanned");
    var seen = cache("seen");
    scan(scanned, ROOM);

    for (int i = 0; i < 60_000; i++) {
      scan(scanned, 1);
      seen.putIfAbsent(random.nextInt(3000), "value");
    }

    assertThat(seen.size(), greaterThan(2800L));
  }

  @Test
  void anIdleCacheGivesRoomToOneThatIsOnlyWritten() {
    read(cache("idle"), ROOM, 40_000);
    var written = cache("written");

    IntStream.range(0, 4 * ROOM).forEach(key -> written.put(key, "value"));

    assertThat(written.size(), greaterThan(ROOM * 4L / 10));
  }

  private record Slow(Gate gate, AtomicInteger released) implements Releasable {
    @Override
    public void removedFromCache() {
      gate.pass();
      released.incrementAndGet();
    }
  }

  @Test
  void leasedEntriesArePassedOver() {
    var leased = cache("leased");
    scan(leased, 3000);
    var leases = IntStream.range(fresh - 3000, fresh).mapToObj(leased::acquire).toList();
    var other = cache("other");

    read(other, 3000, 30_000);

    assertThat(List.of(leased.size(), other.size()), contains(3000L, 1000L));
    leases.forEach(Lease::close);
  }

  @Test
  void withoutHousekeepingItStartsNoThread() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();

    read(cache("first"), ROOM, 20_000);
    read(cache("second"), ROOM, 20_000);

    assertThat(
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().startsWith("holdfast") && !before.contains(thread))
            .toList(),
        is(empty()));
  }

  @Test
  void cachesWithABoundOfTheirOwnAndHibernatesTimestampsStayOutside() {
    for (var outside :
        List.of(
            manager.createCache("entries", new HoldfastConfiguration<>().setMaxSize(2 * ROOM)),
            manager.createCache("unlimited", new HoldfastConfiguration<>().setMaxSize(0)),
            manager.createCache(
                "default-update-timestamps-region", new MutableConfiguration<>()))) {
      IntStream.range(0, 2 * ROOM).forEach(key -> outside.put(key, new byte[(int) ENTRY]));

      assertThat(outside.getName(), outside.unwrap(HoldfastCache.class).size(), is(2L * ROOM));
    }
  }
}
