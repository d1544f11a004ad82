package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.notNullValue;

import dev.holdfast.testing.Await;
import dev.holdfast.testing.Task;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListener;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code loadAll} reports exactly one outcome, once its entries are visible. */
class LoadAllTest extends Fixture {
  private static final Set<String> KEYS = Set.of("a", "b");

  /** What the cache held at each completion, and each exception. */
  private final Queue<Object> outcomes = new ConcurrentLinkedQueue<>();

  private volatile Runnable afterOutcome = () -> {};

  @BeforeEach
  void fillTheBackend() {
    backend.rows.putAll(Map.of("a", "1", "b", "2"));
  }

  private void loadAll(Cache<String, String> cache, Set<String> keys, boolean replace) {
    cache.loadAll(
        keys,
        replace,
        new CompletionListener() {
          @Override
          public void onCompletion() {
            outcomes.add(contents(cache));
            afterOutcome.run();
          }

          @Override
          public void onException(Exception e) {
            outcomes.add(e);
            afterOutcome.run();
          }
        });
  }

  /** Closing waits for the cache's threads, so a second outcome would have come by then. */
  private Object onlyOutcome(Cache<String, String> cache) {
    Await.until("there is an outcome", () -> !outcomes.isEmpty());
    checkAtRest(cache);
    cache.close();
    assertThat(outcomes, hasSize(1));
    return outcomes.peek();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void completionComesAfterTheEntriesAreVisible(boolean replace) {
    var cache = create(readThrough().setReadThrough(false));
    cache.put("a", "cached");

    loadAll(cache, KEYS, replace);

    assertThat(onlyOutcome(cache), is(Map.of("a", replace ? "1" : "cached", "b", "2")));
  }

  @Test
  void completionWaitsForAKeyThatAnotherCallerIsLoading() {
    var cache = create(readThrough());
    backend.afterRead = key -> gate.stopFirst();
    run(() -> cache.get("a"));
    gate.awaitArrivals(1);

    loadAll(cache, KEYS, false);
    Await.until("the other key is loaded", () -> cache.containsKey("b"));
    gate.open();

    assertThat(onlyOutcome(cache), is(backend.rows));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void havingNothingToDoIsACompletion(boolean hasLoader) {
    var cache = create(hasLoader ? readThrough() : strings());

    loadAll(cache, hasLoader ? Set.of() : KEYS, true);

    assertThat(onlyOutcome(cache), is(Map.of()));
  }

  static Stream<Throwable> failures() {
    return Stream.of(new IllegalStateException("a bug"), new LinkageError("a worse one"));
  }

  @ParameterizedTest
  @MethodSource("failures")
  void loadersFailureIsTheOnlyOutcome(Throwable failure) {
    var cache = create(readThrough());
    backend.afterRead = key -> Fault.throwAsItIs(failure);

    loadAll(cache, KEYS, false);

    assertWrappedOnce((Throwable) onlyOutcome(cache), CacheLoaderException.class, failure);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void completionListenerThatThrowsIsNotCalledAgain(boolean loadFails) {
    var cache = create(readThrough());
    if (loadFails) {
      backend.afterRead = throwing(new IllegalStateException("the database is down"));
    }
    afterOutcome = () -> Fault.throwAsItIs(new IllegalStateException("a bug"));

    loadAll(cache, KEYS, false);

    assertThat(onlyOutcome(cache), instanceOf(loadFails ? CacheLoaderException.class : Map.class));
  }

  @Test
  void closingTheCacheMeanwhileIsAFailure() {
    var cache = create(readThrough());
    backend.afterRead = key -> gate.pass();
    loadAll(cache, KEYS, false);
    gate.awaitArrivals(1);
    Task<String> waiter = call(() -> cache.get("a")).settle();

    Task<?> closing = run(cache::close);
    assertThat(waiter.thrown(), notNullValue());
    gate.open();
    closing.get();

    Await.untilAsserted(() -> assertThat(outcomes, contains(instanceOf(Exception.class))));
  }

  @Test
  void failureWithNoListenerIsLogged() {
    var cache = create(readThrough());
    backend.afterRead = throwing(new IllegalStateException("the database is down"));

    cache.loadAll(KEYS, false, null);

    Await.untilAsserted(() -> assertThat(warnings.about(cache.getName()), hasSize(1)));
  }
}
