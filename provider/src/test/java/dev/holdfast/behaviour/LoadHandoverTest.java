package dev.holdfast.behaviour;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;

import dev.holdfast.Fetched;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.Reservation;
import dev.holdfast.core.Backstage;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.Gate;
import dev.holdfast.testing.Task;
import java.io.InterruptedIOException;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.SocketTimeoutException;
import java.nio.channels.ClosedByInterruptException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A load passes from one caller to another when the first is interrupted, or is too early. */
class LoadHandoverTest extends Fixture {
  private final HoldfastCache<String, String> cache = create(readThrough());

  /** Starts a load that reads the source and is then held up. */
  private Task<String> lead(Load way) {
    backend.rows.put("key", "old");
    backend.afterRead = key -> gate.stopFirst();
    Task<String> leader = call(() -> way.run(cache, "key"));
    gate.awaitArrivals(1);
    return leader;
  }

  static Stream<Arguments> leadersAndWaiters() {
    return pairs(
        List.of(Load.GET, Load.GET_ALL),
        List.of(Load.GET, Load.GET_ALL, Load.LOAD_ALL, Load.INVOKE));
  }

  @ParameterizedTest
  @MethodSource("leadersAndWaiters")
  void oneWaiterTakesOverFromALeaderWhoIsInterrupted(Load leading, Load waiting) {
    Task<String> leader = lead(leading);
    List<Task<String>> waiters =
        Stream.generate(() -> call(() -> waiting.run(cache, "key")).settle()).limit(5).toList();

    leader.interrupt();

    assertThat(chain(leader.thrown()), hasItem(instanceOf(InterruptedException.class)));
    waiters.forEach(waiter -> assertThat(waiter.get(), is(waiting.returnsValue() ? "old" : null)));
    assertThat(backend.loads, hasSize(2));
    assertThat(contents(cache), is(Map.of("key", "old")));
  }

  @Test
  void anAsynchronousWaiterTakesOverWithItsOwnFunction() {
    Task<String> leader = lead(Load.GET);
    var waiter = cache.fetchAsync("key", key -> completedFuture(Fetched.of("own")));

    leader.interrupt();

    try (Lease<String, String> lease = waiter.join()) {
      assertThat(lease.value(), is("own"));
    }
  }

  static Stream<Arguments> failuresAndWhetherTheyAreInterrupts() {
    return Stream.of(
        Arguments.of(new InterruptedException(), true),
        Arguments.of(new ClosedByInterruptException(), true),
        Arguments.of(new InterruptedIOException(), true),
        Arguments.of(new InterruptedIOException("timeout"), false),
        Arguments.of(new SocketTimeoutException(), false));
  }

  @ParameterizedTest
  @MethodSource("failuresAndWhetherTheyAreInterrupts")
  void anInterruptIsKnownByItsExceptionWhereTheFlagIsLost(Exception cause, boolean interrupt) {
    Task<String> leader =
        call(
            () ->
                cache.get(
                    "key",
                    key -> {
                      gate.pass();
                      throw new IllegalStateException(cause);
                    }));
    gate.awaitArrivals(1);
    Task<String> waiter = call(() -> cache.get("key", key -> "own")).settle();

    gate.open();

    assertThat(leader.thrown(), instanceOf(CacheLoaderException.class));
    assertThat(waiter.thrown() == null, is(interrupt));
  }

  @Test
  void aWaiterTakesOverFromAReservationThatAnInterruptedOwnerCloses() {
    Task<?> owner =
        run(
            () -> {
              try (Reservation<String, String> reservation = cache.reserve("key")) {
                gate.pass();
                reservation.fill("filled");
              }
            });
    gate.awaitArrivals(1);
    Task<String> waiter = call(() -> cache.get("key", key -> "own")).settle();

    owner.interrupt();

    assertThat(waiter.get(), is("own"));
  }

  @Test
  void aLoadThatHangsKeepsNothingOfTheFuturesThatWereCancelled() {
    lead(Load.GET);
    Reference<CompletableFuture<?>> future =
        new WeakReference<>(cache.fetchAsync("key", key -> null));

    future.get().cancel(false);

    Await.untilCollected("the future", future);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBulkLoadThatWaitsForOneKeyLeavesItsHolderFreeToReadTheOthers(boolean inBackground) {
    Set<String> keys = new TreeSet<>(Set.of("a", "b"));
    backend.rows.putAll(Map.of("a", "one", "b", "two"));
    backend.afterRead = key -> gate.stopFirst();
    Task<?> bulk =
        run(inBackground ? () -> Load.loadAll(cache, keys, false) : () -> cache.getAll(keys));
    gate.awaitArrivals(1);
    Gate first = newGate();
    Gate second = newGate();
    Task<String> holderOfA =
        call(() ->
                cache.invoke(
                    "a",
                    (entry, arguments) -> {
                      first.pass();
                      return cache.get("b");
                    }))
            .settle();
    Task<?> holderOfB =
        call(() ->
                cache.invoke(
                    "b",
                    (entry, arguments) -> {
                      second.pass();
                      return null;
                    }))
            .settle();
    gate.open();
    Await.until("the bulk load waits in line", () -> Backstage.hasLine(cache, "a"));
    second.open();
    holderOfB.get();

    first.open();

    assertThat(holderOfA.get(), is("two"));
    bulk.get();
    assertThat(contents(cache), is(backend.rows));
  }

  @Test
  void aCycleThroughAnAsynchronousLoadIsBroken() {
    CompletableFuture<String> source = new CompletableFuture<>();
    CompletableFuture<String> result = cache.getAsync("loaded", key -> source);
    Task<String> first =
        call(() -> cache.invoke("other", (entry, arguments) -> cache.get("loaded"))).settle();
    Task<String> second =
        call(() -> cache.invoke("loaded", (entry, arguments) -> cache.getAndRemove("other")))
            .settle();

    source.complete("value");

    assertThat(first.get(), is("value"));
    assertThat(second.get(), nullValue());
    assertThat(result.join(), is("value"));
  }

  @ParameterizedTest
  @EnumSource(names = {"GET", "GET_ALL", "LOAD_ALL", "RELOAD_ALL"})
  void aReplacingLoadAllOvertakesALoadThatBeganBeforeIt(Load earlier) {
    Task<String> leader = lead(earlier);
    backend.rows.put("key", "new");

    Load.RELOAD_ALL.run(cache, "key");

    assertThat(cache.get("key"), is("new"));
    gate.open();
    leader.get();
    assertThat(cache.get("key"), is("new"));
  }

  @Test
  void aLoadAllThatIsOvertakenSoReportsOnlyOnceTheEntryIsThere() {
    Task<String> first = lead(Load.LOAD_ALL);
    Gate second = newGate();
    backend.afterRead = key -> second.pass();
    cache.loadAll(Set.of("key"), true, null);
    second.awaitArrivals(1);
    Task<Boolean> presentOnReport = call(() -> first.get() == null && cache.containsKey("key"));

    gate.open();
    Await.until("the first has answered", () -> Backstage.overtakenLoads(cache) == 0);
    second.open();

    assertThat(presentOnReport.get(), is(true));
  }

  @Test
  void aFuturesCallbackMayLoadAnotherKeyOfTheBulkLoadThatCompletedIt() {
    backend.rows.putAll(Map.of("a", "one", "b", "two"));
    backend.afterRead = key -> gate.pass();
    call(() -> cache.getAll(new TreeSet<>(Set.of("a", "b"))));
    gate.awaitArrivals(1);
    CompletableFuture<String> chained =
        cache
            .getAsync("a", key -> completedFuture("own"))
            .thenApply(first -> first + cache.get("b"));

    gate.open();

    assertThat(chained.join(), is("onetwo"));
  }
}
