package dev.holdfast.features;

import static dev.holdfast.RemovalCause.REPLACED;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;

import dev.holdfast.Fetched;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RefreshTest extends CacheFixture {
  private static final String KEY = Mutation.KEY;

  private final Backend<String, Resource> backend = new Backend<>();
  private final HoldfastCache<String, Resource> cache =
      cache(
          c ->
              backend
                  .readThrough(c)
                  .setRefreshAfter(ofMinutes(1))
                  .setExpireAfterWrite(ofMinutes(10)));
  private final Resource old = new Resource();
  private final Resource reloaded = new Resource();
  private final Gate gate = new Gate();

  @BeforeEach
  void storeTheOldValue() {
    backend.source = key -> gate.pass(reloaded);
    cache.put(KEY, old);
  }

  /** Reads the entry once it is due, and returns while its reload waits at the gate. */
  private void beginRefresh() {
    clock.advance(ofMinutes(1));
    assertThat(cache.get(KEY), is(old));
    gate.awaitArrival();
  }

  private static void awaitRelease(Resource value) {
    Call.eventually("the value is released", () -> value.releases() == 1);
  }

  @AfterEach
  void letTheRefreshEnd() {
    awaitRest(cache);
  }

  @Test
  void theOldValueServesWhileOneReloadRunsInTheBackground() {
    beginRefresh();
    for (int read = 0; read < 5; read++) {
      clock.advance(ofMinutes(1));
      assertThat(cache.get(KEY), is(old));
    }
    gate.open();
    awaitRelease(old);
    assertThat(cache.get(KEY), is(reloaded));
    assertThat(cache.timeToLive(KEY), is(Optional.of(ofMinutes(10))));
    assertThat(backend.calls, contains("load key"));
  }

  @Test
  void onlyAReadThatCouldLoadRefreshesAndOnlyAnEntryOfThatAge() {
    gate.open();
    clock.advance(ofSeconds(59));
    assertThat(cache.get(KEY), is(old));
    clock.advance(ofSeconds(1));
    cache.acquire(KEY).close();
    assertThat(cache.containsKey(KEY), is(true));
    Resource fetched = new Resource();
    assertThat(cache.get(KEY, key -> fetched), is(old));
    awaitRelease(old);
    assertThat(cache.get(KEY), is(fetched));
    assertThat(backend.calls, empty());
  }

  @ParameterizedTest
  @ValueSource(strings = {"getAll", "fetch", "getAsync", "fetchAsync"})
  void everyLoadingReadRefreshes(String method) {
    gate.open();
    clock.advance(ofMinutes(1));
    switch (method) {
      case "getAll" -> cache.getAll(Set.of(KEY));
      case "fetch" -> cache.fetch(KEY, key -> Fetched.of(reloaded)).close();
      case "getAsync" -> cache.getAsync(KEY, key -> completedFuture(reloaded)).join();
      default -> cache.fetchAsync(KEY, key -> completedFuture(Fetched.of(reloaded))).join().close();
    }
    awaitRelease(old);
    assertThat(cache.get(KEY), is(reloaded));
  }

  @ParameterizedTest
  @MethodSource("dev.holdfast.features.Mutation#leavingTheCacheOpen")
  void aRefreshLosesToAnyWrite(Mutation mutation) {
    Resource written = new Resource();
    beginRefresh();
    mutation.apply(cache, written);
    gate.open();
    awaitRelease(reloaded);
    awaitRelease(old);
    try (Lease<String, Resource> lease = cache.acquire(KEY)) {
      assertThat(
          lease == null ? null : lease.value(), is(mutation.cause == REPLACED ? written : null));
    }
  }

  @Test
  void aRefreshLosesToAPutOfTheSameInstance() {
    beginRefresh();
    cache.put(KEY, old);
    gate.open();
    awaitRelease(reloaded);
    assertThat(cache.get(KEY), is(old));
    assertThat(old.releases(), is(0));
  }

  static List<Throwable> failures() {
    return List.of(new IllegalStateException("down"), new NoClassDefFoundError("the driver"));
  }

  @ParameterizedTest
  @MethodSource("failures")
  void aFailedRefreshIsLoggedKeepsTheOldValueAndIsTriedAgain(Throwable cause) {
    backend.source =
        key -> {
          if (cause instanceof Error error) {
            throw error;
          }
          throw (RuntimeException) cause;
        };
    clock.advance(ofMinutes(1));
    assertThat(cache.get(KEY), is(old));
    Call.eventually("the failure is logged", () -> !log.isEmpty());
    assertThat(log.get(0).getThrown(), is(cause));
    awaitRest(cache);

    backend.source = key -> reloaded;
    clock.advance(ofSeconds(1));
    assertThat(cache.get(KEY), is(old));

    awaitRelease(old);
    assertThat(cache.get(KEY), is(reloaded));
  }

  @Test
  void aRefreshThatFindsNothingRemovesTheEntry() {
    backend.source = key -> null;
    clock.advance(ofMinutes(1));
    assertThat(cache.get(KEY), is(old));
    awaitRelease(old);
    assertThat(cache.containsKey(KEY), is(false));
  }

  @Test
  void aReaderWhoFindsTheEntryExpiredLoadsItAndTheRefreshLoses() {
    Resource own = new Resource();
    beginRefresh();
    clock.advance(ofMinutes(10));

    assertThat(cache.get(KEY, key -> own), is(own));

    gate.open();
    awaitRelease(reloaded);
    assertThat(cache.get(KEY), is(own));
  }

  @Test
  void aRefreshThatAnswersWithTheOldInstanceAfterItsRemovalHasItReleasedOnce() {
    backend.source = key -> gate.pass(old);
    beginRefresh();
    cache.remove(KEY);
    assertThat(old.releases(), is(0));

    gate.open();

    awaitRest(cache);
    awaitRelease(old);
  }
}
