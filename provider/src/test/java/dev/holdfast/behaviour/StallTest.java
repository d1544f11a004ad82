package dev.holdfast.behaviour;

import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;

import dev.holdfast.CacheEntryReleasedListener;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.core.Backstage;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.Gate;
import dev.holdfast.testing.Task;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Mass expiry and {@code resize} hold up no other call, and an asynchronous one never blocks. */
class StallTest extends Fixture {
  private static final int MASS = 20_000;

  private final AtomicInteger released = new AtomicInteger();
  private volatile Runnable onRelease = () -> {};

  private HoldfastConfiguration<String, String> releasing() {
    CacheEntryReleasedListener<String, String> listener =
        (key, value, cause) -> {
          onRelease.run();
          released.incrementAndGet();
        };
    return strings()
        .addCacheEntryListenerConfiguration(
            new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, true));
  }

  private HoldfastCache<String, String> filled(
      HoldfastConfiguration<String, String> given, int count) {
    var cache = create(given);
    Backstage.takeOverHousekeeping(cache);
    IntStream.range(0, count).forEach(number -> cache.put("key" + number, "value"));
    return cache;
  }

  @ParameterizedTest
  @ValueSource(strings = {"hook", "listener", "asynchronous listener"})
  void writersDoNotWaitForWhatMassExpirySetsOff(String blocked) {
    var cache = filled(releasing().setExpireAfterWrite(TTL), MASS);
    if (blocked.equals("hook")) {
      onRelease = gate::pass;
    } else {
      recorder.hook =
          event -> {
            if (event.getKey().startsWith("key")) {
              gate.pass();
            }
          };
      cache.registerCacheEntryListener(recorder.registration(blocked.equals("listener")));
    }
    clock.advance(TTL.multipliedBy(2));

    IntStream.range(0, 20).forEach(round -> Backstage.keepHouse(cache));
    gate.awaitArrivals(1);
    run(() -> IntStream.range(0, 100).forEach(number -> cache.put("other" + number, "value")))
        .get();

    gate.open();
    Await.until(
        "all has expired",
        () -> {
          Backstage.keepHouse(cache);
          return released.get() == MASS;
        });
  }

  @Test
  void writersWhoOutrunTheHooksAreSlowedBeforeExpiredEntriesPileUp() {
    var cache = filled(releasing().setExpireAfterWrite(TTL), 0);
    onRelease = gate::pass;
    AtomicInteger written = new AtomicInteger();

    Task<?> writer =
        run(
            () -> {
              while (written.incrementAndGet() < 5 * MASS) {
                cache.put("key" + written.get(), "value");
                if (written.get() % 1000 == 0) {
                  clock.advance(TTL.multipliedBy(2));
                  Backstage.keepHouse(cache);
                }
              }
            });

    Await.until(
        "the writer is held back", () -> Backstage.isHoldingBack(cache) && writer.isParked());
    assertThat(cache.size(), lessThan((long) MASS));
    gate.open();
    writer.get();
  }

  @Test
  void withoutHousekeepingAWriteReclaimsItsShareAndAListenersWriteNone() {
    var cache = filled(strings().setExpireAfterWrite(TTL).setHousekeeping(false), MASS);
    AtomicInteger depth = new AtomicInteger();
    AtomicInteger deepest = new AtomicInteger();
    recorder.hook =
        event -> {
          deepest.accumulateAndGet(depth.incrementAndGet(), Math::max);
          clock.advance(ofSeconds(1));
          cache.remove("absent");
          depth.decrementAndGet();
        };
    cache.registerCacheEntryListener(recorder.registration(true));
    clock.advance(TTL.multipliedBy(2));

    cache.remove("absent");
    long afterOne = cache.size();
    cache.remove("absent");

    assertThat(afterOne, greaterThan(MASS / 2L));
    assertThat(cache.size(), both(lessThan(afterOne)).and(greaterThan(MASS / 2L)));
    IntStream.range(0, MASS).forEach(write -> cache.remove("absent"));
    assertThat(recorder.heard, hasSize(MASS));
    assertThat(deepest.get(), is(1));
  }

  @Test
  void aWriterLeavesTheEvictionsOfAResizeToTheThreadThatResizes() {
    var cache = filled(releasing().setMaxSize(MASS), MASS);
    onRelease = gate::stopFirst;
    Task<?> resizing = run(() -> cache.resize(10));
    gate.awaitArrivals(1);

    long before = cache.size();
    IntStream.range(0, 200).forEach(number -> cache.put("other" + number, "value"));

    assertThat(cache.maxSize(), is(10L));
    assertThat((double) cache.size(), closeTo((double) before, 200));
    assertThat(before, greaterThan(MASS - 200L));
    gate.open();
    resizing.get();
    assertThat(cache.size(), is(10L));
  }

  private CompletableFuture<String> callAsync(HoldfastCache<String, String> cache, String key) {
    return call(() -> cache.getAsync(key, missed -> completedFuture("loaded"))).get();
  }

  private void assertCompletesOnceTheGateOpens(CompletableFuture<String> future) {
    gate.open();
    assertThat(future.join(), is("loaded"));
  }

  @Test
  void anAsynchronousCallDoesNotRunTheHookOfWhatItEvicts() {
    var cache = filled(releasing().setMaxSize(1), 1);
    onRelease = gate::pass;

    assertCompletesOnceTheGateOpens(callAsync(cache, "other"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anAsynchronousCallDoesNotAnnounceExpiries(boolean housekeeping) {
    var cache =
        filled(
            recorder.listening(strings().setExpireAfterWrite(TTL).setHousekeeping(housekeeping)),
            2);
    recorder.hook = event -> gate.pass();
    clock.advance(TTL.multipliedBy(2));

    assertCompletesOnceTheGateOpens(callAsync(cache, "key0"));
  }

  @Test
  void anAsynchronousLoadEndsThoughEveryWorkerIsWaitingForIt() {
    var cache = create(recorder.listening(strings(), false));
    CompletableFuture<String> source = new CompletableFuture<>();
    CompletableFuture<String> result = cache.getAsync("shared", key -> source);
    AtomicInteger waiting = new AtomicInteger();
    recorder.hook =
        event -> {
          waiting.incrementAndGet();
          cache.get("shared", key -> "own");
        };
    Task<?> writer =
        run(() -> IntStream.range(0, 5_000).forEach(number -> cache.put("key" + number, "value")));
    Await.until("all workers wait", () -> waiting.get() == 256 && Backstage.isHoldingBack(cache));

    // Completed inside another load, which leaves the futures to a worker.
    create(strings()).get("outer", key -> String.valueOf(source.complete("loaded")));

    assertThat(call(result::join).get(), is("loaded"));
    writer.get();
  }

  @Test
  void asynchronousLoadsAloneCannotFloodTheListeners() {
    recorder.hook = event -> gate.pass();
    var cache = create(recorder.listening(strings().setHousekeeping(false), false));

    for (int number = 0; number < MASS; number++) {
      assertThat(
          cache.getAsync("key" + number, key -> completedFuture("loaded")).join(), is("loaded"));
    }

    assertThat(cache.size(), lessThan(MASS / 2L));
  }

  @Test
  void aLoadsWaitersDoNotWaitForTheHookOfWhatItEvicts() {
    var cache = filled(releasing().setMaxSize(1), 1);
    Gate loading = newGate();
    onRelease = gate::pass;
    call(
        () ->
            cache.get(
                "other",
                key -> {
                  loading.pass();
                  return "loaded";
                }));
    loading.awaitArrivals(1);
    Task<String> waiter = call(() -> cache.get("other", key -> "own")).settle();

    loading.open();

    assertThat(waiter.get(), is("loaded"));
  }

  @Test
  void aHookMayReadTheOtherKeysOfTheBulkLoadThatSetItOff() {
    backend.rows.putAll(Map.of("a", "one", "b", "two"));
    var cache = filled(backend.loading(releasing()).setMaxSize(2), 2);
    Queue<String> read = new ConcurrentLinkedQueue<>();
    onRelease =
        () -> {
          onRelease = () -> {};
          read.add(cache.get("b"));
        };

    cache.getAll(new TreeSet<>(Set.of("a", "b")));

    assertThat(read, contains("two"));
  }

  @Test
  void neitherAnAsynchronousCallNorLoadAllWaitsForRoomInTheBacklog() {
    recorder.hook = event -> gate.pass();
    var cache = create(recorder.listening(readThrough(), false));
    Task<?> writer =
        run(() -> IntStream.range(0, MASS).forEach(number -> cache.put("key" + number, "value")));
    Await.until("the writer is held back", () -> Backstage.isHoldingBack(cache));

    run(() -> cache.loadAll(Set.of("bulk"), false, null)).get();
    assertCompletesOnceTheGateOpens(callAsync(cache, "other"));
    writer.get();
  }
}
