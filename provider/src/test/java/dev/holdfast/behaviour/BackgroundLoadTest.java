package dev.holdfast.behaviour;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.Gate;
import dev.holdfast.testing.Task;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Refreshes and {@code loadAll} share one limit for the manager, and no reader waits for them. */
class BackgroundLoadTest extends Fixture {
  private static final int DEFAULT_LIMIT = 8;
  private static final Duration REFRESH = TTL.dividedBy(2);

  private final AtomicInteger loading = new AtomicInteger();
  private final AtomicInteger mostAtOnce = new AtomicInteger();

  private HoldfastConfiguration<String, String> refreshing() {
    return readThrough().setRefreshAfter(REFRESH).setExpireAfterWrite(TTL);
  }

  /** Holds up the loads that run in the background, and counts how many do at once. */
  private void holdBackgroundLoads() {
    Thread test = Thread.currentThread();
    backend.afterRead =
        key -> {
          if (Thread.currentThread() != test) {
            mostAtOnce.accumulateAndGet(loading.incrementAndGet(), Math::max);
            gate.pass();
            loading.decrementAndGet();
          }
        };
  }

  /** Stores old values, which the source has since changed, and reads them once they are due. */
  private List<String> askForRefreshes(Cache<String, String> cache, int count) {
    List<String> keys = IntStream.range(0, count).mapToObj(number -> "key" + number).toList();
    keys.forEach(key -> cache.put(key, "old"));
    keys.forEach(key -> backend.rows.put(key, "new"));
    clock.advance(REFRESH);
    keys.forEach(key -> assertThat(cache.get(key), is("old")));
    return keys;
  }

  private static void awaitRefreshed(Cache<String, String> cache) {
    Await.until("all is refreshed", () -> !contents(cache).containsValue("old"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theCachesOfAManagerShareOneLimit(boolean ownExecutor) {
    holdBackgroundLoads();
    List<Cache<String, String>> caches = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      var configuration = refreshing().setExpireAfterWrite(null);
      caches.add(create(ownExecutor ? configuration.setExecutor(this::run) : configuration));
      askForRefreshes(caches.get(i), 20);
      caches.get(i).loadAll(Set.of("wanted"), false, null);
    }

    gate.awaitArrivals(DEFAULT_LIMIT);
    gate.open();

    for (Cache<String, String> cache : caches) {
      Set<String> keys = contents(cache).keySet();
      Await.until("all is refreshed", () -> !cache.getAll(keys).containsValue("old"));
    }
    assertThat(mostAtOnce.get(), is(DEFAULT_LIMIT));
  }

  @Test
  void theUsersExecutorGetsNoRefreshWhileThereIsNoTurnForIt() {
    holdBackgroundLoads();
    askForRefreshes(create(refreshing()), DEFAULT_LIMIT);
    gate.awaitArrivals(DEFAULT_LIMIT);
    Queue<Runnable> handedOver = new ArrayDeque<>();

    askForRefreshes(create(refreshing().setExecutor(handedOver::add)), 100);

    assertThat(handedOver, empty());
  }

  @Test
  void asynchronousRefreshesMayCompleteOnTheExecutorThatRunsThem() {
    ExecutorService pool = Executors.newFixedThreadPool(2);
    try {
      var cache = create(strings().setRefreshAfter(REFRESH).setExecutor(pool));
      List<String> keys = IntStream.range(0, 50).mapToObj(number -> "key" + number).toList();
      keys.forEach(key -> cache.put(key, "old"));
      clock.advance(REFRESH);

      Await.until(
          "all is refreshed",
          () ->
              keys.stream()
                  .map(
                      key ->
                          cache
                              .getAsync(
                                  key, due -> CompletableFuture.supplyAsync(() -> "new", pool))
                              .join())
                  .toList()
                  .stream()
                  .allMatch("new"::equals));
    } finally {
      pool.shutdownNow();
    }
  }

  @Test
  void cachesTakeTurnsHoweverLongOnesLineIs() {
    holdBackgroundLoads();
    Cache<String, String> busy = withLimitOfOne(refreshing());
    Cache<String, String> quiet = busy.getCacheManager().createCache("quiet", refreshing());
    quiet.put("hot", "old");
    askForRefreshes(busy, 50);
    gate.awaitArrivals(1);

    quiet.get("hot");
    gate.open();

    awaitRefreshed(busy);
    assertThat(List.copyOf(backend.loads).indexOf(List.of("hot")), is(2));
  }

  @Test
  void aMissMayWaitForALoadAllWhileEveryTurnWaitsForThatMiss() {
    HoldfastCache<String, String> cache = holdfast(withLimitOfOne(readThrough()));

    String loaded =
        cache.get(
            "outer",
            key -> {
              run(() -> cache.loadAll(Set.of("outer"), false, null)).get();
              cache.loadAll(Set.of("first"), false, null);
              Load.LOAD_ALL.run(cache, "second");
              return "value";
            });

    assertThat(loaded, is("value"));
    assertThat(backend.loads, contains(List.of("first"), List.of("second")));
  }

  @Test
  void aLoadThatFoundAllLoansTakenGetsOneThatComesBack() {
    HoldfastCache<String, String> cache = holdfast(withLimitOfOne(readThrough()));
    Gate prefetches = newGate();
    backend.afterRead =
        key -> {
          if (key.equals("outer")) {
            gate.pass();
            Load.LOAD_ALL.run(cache, "inner");
          } else if (key.startsWith("prefetch")) {
            prefetches.pass();
          }
        };
    Task<?> outer = call(() -> Load.LOAD_ALL.run(cache, "outer"));
    gate.awaitArrivals(1);
    for (int i = 0; i < 256; i++) {
      Set<String> keys = Set.of("prefetch" + i);
      call(() ->
              cache.get(
                  "request",
                  key -> {
                    cache.loadAll(keys, false, null);
                    return null;
                  }))
          .get();
    }
    prefetches.awaitArrivals(256);

    gate.open();
    prefetches.open();

    outer.get();
    assertThat(backend.loads, hasItem(List.of("inner")));
  }

  @Test
  void aLoaderThatAsksForManyLoadsAddsOneToTheLimit() {
    holdBackgroundLoads();
    var cache = create(readThrough());

    cache.get(
        "outer",
        key -> {
          IntStream.range(0, 50)
              .forEach(number -> cache.loadAll(Set.of("key" + number), false, null));
          return "value";
        });

    gate.awaitArrivals(DEFAULT_LIMIT + 1);
    gate.open();
    Await.until("all are loaded", () -> backend.loads.size() == 50);
    assertThat(mostAtOnce.get(), is(DEFAULT_LIMIT + 1));
  }

  @Test
  void aLoadAllThatTheUsersExecutorNeverRunsFailsWhenItsCacheCloses() {
    var cache = create(readThrough().setExecutor(discarded -> {}));
    Task<?> waiting = call(() -> Load.LOAD_ALL.run(cache, "key")).settle();

    cache.close();

    assertThat(waiting.thrown(), instanceOf(IllegalStateException.class));
  }

  private Cache<String, String> withLimitOfOne(
      HoldfastConfiguration<String, String> configuration) {
    Properties settings = new Properties();
    settings.setProperty("holdfast.manager.max-background-loads", "1");
    return provider
        .getCacheManager(URI.create("urn:limited"), null, settings)
        .createCache("limited", configuration);
  }

  @Test
  void loadAllGoesBeforeTheRefreshesThatWait() throws Exception {
    holdBackgroundLoads();
    Cache<String, String> cache = withLimitOfOne(refreshing());
    askForRefreshes(cache, 3);
    gate.awaitArrivals(1);

    cache.loadAll(Set.of("wanted"), false, null);
    gate.open();

    awaitRefreshed(cache);
    assertThat(
        backend.loads,
        contains(List.of("key0"), List.of("wanted"), List.of("key1"), List.of("key2")));
    assertThat(mostAtOnce.get(), is(1));
  }

  @Test
  void aBackgroundLoadMayWaitForAnotherThatItAsksFor() {
    Cache<String, String> cache = withLimitOfOne(refreshing());
    backend.rows.put("parent", "loaded");
    backend.afterRead =
        key -> {
          if (!key.equals("parent")) {
            Load.RELOAD_ALL.run(cache, "parent");
          }
        };

    askForRefreshes(cache, 3);

    awaitRefreshed(cache);
    assertThat(cache.containsKey("parent"), is(true));
  }

  @Test
  void anAsynchronousRefreshHoldsUpOtherRefreshesUntilItAnswersButNoLoadAll() {
    HoldfastCache<String, String> cache = holdfast(withLimitOfOne(refreshing()));
    Queue<CompletableFuture<String>> asked = new ConcurrentLinkedQueue<>();
    cache.putAll(Map.of("a", "old", "b", "old"));
    clock.advance(REFRESH);
    for (String key : List.of("a", "b")) {
      CompletableFuture<String> answer = new CompletableFuture<>();
      assertThat(
          cache.getAsync(key, missed -> asked.add(answer) ? answer : null).join(), is("old"));
    }
    Await.until("the first is asked for", () -> !asked.isEmpty());

    Load.LOAD_ALL.run(cache, "wanted");
    Load.LOAD_ALL.run(cache, "wanted too");
    assertThat(asked, hasSize(1));
    asked.remove().complete("new");

    Await.until("the second is asked for", () -> !asked.isEmpty());
    asked.remove().complete("new");
    awaitRefreshed(cache);
  }

  @ParameterizedTest
  @MethodSource(Load.READS)
  void aReaderWaitsNeitherForItsKeysHangingRefreshNorForThoseInLine(Load read) {
    holdBackgroundLoads();
    var cache = create(refreshing());
    List<String> keys = askForRefreshes(cache, 3 * DEFAULT_LIMIT);
    gate.awaitArrivals(DEFAULT_LIMIT);
    clock.advance(TTL);
    keys.forEach(key -> backend.rows.put(key, "newest"));

    keys.forEach(key -> assertThat(read.run(cache, key), is("newest")));

    gate.open();
    checkAtRest(cache);
    assertThat(contents(cache).values(), everyItem(is("newest")));
  }

  @Test
  void refreshesThatReadAnExpiredKeyWhoseOwnRefreshIsInLineDoNotDeadlock() {
    var cache = create(refreshing());
    List<String> keys = IntStream.range(0, 300).mapToObj(number -> "key" + number).toList();
    String parent = keys.get(keys.size() - 1);
    backend.afterRead =
        key -> {
          gate.pass();
          if (!key.equals(parent)) {
            cache.get(parent);
          }
        };
    askForRefreshes(cache, keys.size());
    gate.awaitArrivals(DEFAULT_LIMIT);
    clock.advance(TTL);

    gate.open();

    assertThat(call(() -> cache.get(parent)).get(), is("new"));
  }

  @Test
  void refreshesHoldNoEntryAgainstTheBound() {
    holdBackgroundLoads();
    var cache = create(refreshing().setMaxSize(DEFAULT_LIMIT));
    askForRefreshes(cache, DEFAULT_LIMIT);
    gate.awaitArrivals(DEFAULT_LIMIT);

    cache.put("fresh", "value");
    assertThat(cache.containsKey("fresh"), is(true));
    cache.resize(1);
    assertThat(cache.weight(), is(1L));
  }

  @Test
  void aRefreshThatWaitsKeepsNoValueAlive() {
    Queue<Runnable> waiting = new ArrayDeque<>();
    var cache =
        create(
            configuration()
                .setStoreByValue(false)
                .setRefreshAfter(REFRESH)
                .setExecutor(waiting::add));
    cache.put("key", new Object());
    clock.advance(REFRESH);
    Reference<Object> value = new WeakReference<>(cache.get("key", key -> "new"));

    cache.remove("key");

    Await.untilCollected("the value", value);
    waiting.remove().run();
    assertThat(cache.size(), is(0L));
  }

  @Test
  void theUsersExecutorGetsEachLoadOnTheThreadThatAskedForIt() throws Exception {
    Queue<Thread> askers = new ConcurrentLinkedQueue<>();
    var cache =
        create(
            refreshing()
                .setExecutor(
                    load -> {
                      askers.add(Thread.currentThread());
                      run(load);
                    }));

    askForRefreshes(cache, 1);
    Load.LOAD_ALL.run(cache, "other");

    awaitRefreshed(cache);
    assertThat(askers, contains(Thread.currentThread(), Thread.currentThread()));
  }

  @Test
  void anExecutorThatRefusesFailsLoadAllButNoRead() {
    RejectedExecutionException refusal = new RejectedExecutionException("full");
    AtomicReference<Executor> executor = new AtomicReference<>(throwing(refusal)::accept);
    var cache = create(refreshing().setExecutor(load -> executor.get().execute(load)));

    askForRefreshes(cache, 1);

    assertThat(warnings.about(cache.getName()).get(0).getThrown(), is(refusal));
    assertThat(
        assertThrows(RuntimeException.class, () -> Load.LOAD_ALL.run(cache, "k")), is(refusal));
    executor.set(Runnable::run);
    clock.advance(ofSeconds(1));
    cache.get("key0");
    assertThat(cache.get("key0"), is("new"));
  }

  @Test
  void theUsersExecutorIsNotClosedWithTheCache() {
    class Pool implements Executor, AutoCloseable {
      boolean closed;

      @Override
      public void execute(Runnable task) {}

      @Override
      public void close() {
        closed = true;
      }
    }
    Pool pool = new Pool();

    create(refreshing().setExecutor(pool)).close();

    assertThat(pool.closed, is(false));
  }

  @Test
  void aLoadAllThatWaitsForItsTurnFailsWhenItsCacheCloses() {
    holdBackgroundLoads();
    askForRefreshes(create(refreshing()), DEFAULT_LIMIT);
    gate.awaitArrivals(DEFAULT_LIMIT);
    var other = create(readThrough());
    Task<?> waiting = call(() -> Load.LOAD_ALL.run(other, "key")).settle();

    other.close();

    assertThat(waiting.thrown(), instanceOf(IllegalStateException.class));
  }

  @Test
  void aManagerGivesUpOnAllItsStuckLoadsTogether() {
    Queue<Long> closedWhenInterrupted = new ConcurrentLinkedQueue<>();
    List<HoldfastCache<String, String>> caches =
        Stream.generate(() -> create(refreshing().setExpireAfterWrite(null))).limit(4).toList();
    backend.afterRead =
        key -> {
          try {
            gate.pass();
          } finally {
            closedWhenInterrupted.add(caches.stream().filter(Cache::isClosed).count());
          }
        };
    caches.forEach(cache -> askForRefreshes(cache, 1));
    gate.awaitArrivals(caches.size());

    manager.close();

    Await.untilAsserted(() -> assertThat(closedWhenInterrupted, contains(4L, 4L, 4L, 4L)));
  }

  @Test
  void aDeadSourceGivesAFewLogLines() {
    var cache = create(refreshing().setStaleIfError(ofHours(1)).setExecutor(Runnable::run));
    backend.afterRead = throwing(new IllegalStateException("down"));

    List<String> keys = askForRefreshes(cache, 100);
    clock.advance(TTL);
    keys.forEach(key -> assertThat(cache.get(key), is("old")));
    keys.forEach(key -> cache.loadAll(Set.of(key), true, null));

    assertThat(backend.loads, hasSize(300));
    assertThat(warnings.about(cache.getName()), hasSize(3));
  }
}
