package dev.holdfast.features;

import static java.time.Duration.ofMinutes;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;

import dev.holdfast.EntryOptions;
import dev.holdfast.Fetched;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.Test;

/** These run on one thread wherever they can, so a call that blocked would never return. */
class AsyncFetchTest extends CacheFixture {
  private final HoldfastCache<String, Resource> cache = cache();
  private final Resource value = new Resource();
  private final CompletableFuture<Fetched<Resource>> answer = new CompletableFuture<>();

  private CompletableFuture<Lease<String, Resource>> lead() {
    return cache.fetchAsync("a", key -> answer);
  }

  private CompletableFuture<Lease<String, Resource>> follow() {
    return cache.fetchAsync("a", CacheFixture::unexpected);
  }

  @Test
  void waitersShareOneLoadAndEachGetsALease() {
    List<CompletableFuture<Lease<String, Resource>>> futures = new ArrayList<>(List.of(lead()));
    Stream.generate(this::follow).limit(999).forEach(futures::add);
    assertThat(futures.stream().anyMatch(CompletableFuture::isDone), is(false));
    answer.complete(Fetched.of(value, EntryOptions.weight(3).ttl(ofMinutes(1))));
    assertThat(cache.stats().openLeases(), is(1000L));
    assertThat(cache.weight(), is(3L));
    assertThat(cache.timeToLive("a"), is(Optional.of(ofMinutes(1))));
    cache.remove("a");
    for (CompletableFuture<Lease<String, Resource>> future : futures) {
      try (Lease<String, Resource> lease = future.getNow(null)) {
        assertThat(lease.value().releases(), is(0));
      }
    }
    assertThat(value.releases(), is(1));
  }

  @Test
  void aHitIsCompleteAtOnce() {
    cache.put("a", value);
    assertThat(cache.getAsync("a", CacheFixture::unexpected).getNow(null), is(value));
    try (Lease<String, Resource> lease = follow().getNow(null)) {
      assertThat(lease.value(), is(value));
    }
  }

  @Test
  void getAsyncStoresItsValueAndHoldsNoLease() {
    CompletableFuture<Resource> source = new CompletableFuture<>();
    CompletableFuture<Resource> result = cache.getAsync("a", key -> source);
    assertThat(result.isDone(), is(false));
    source.complete(value);
    assertThat(result.getNow(null), is(value));
    assertThat(cache.getAndRemove("a").releases(), is(1));
  }

  @Test
  void findingNothingCompletesWithNull() {
    assertThat(cache.getAsync("a", key -> completedFuture(null)).join(), nullValue());
    assertThat(cache.fetchAsync("a", key -> completedFuture(null)).join(), nullValue());
    assertThat(cache.size(), is(0L));
  }

  @Test
  void aBlockingCallerWaitsForAnAsynchronousLoad() {
    CompletableFuture<Lease<String, Resource>> leader = lead();
    Call<Resource> reader = Call.blocked(() -> cache.get("a", CacheFixture::unexpected));
    answer.complete(Fetched.of(value));
    assertThat(reader.result(), is(value));
    leader.join().close();
  }

  @Test
  void aFailureReachesEveryFutureAndIsNotCached() {
    IOException cause = new IOException("network");
    List<Future<?>> futures =
        List.of(lead(), follow(), cache.getAsync("a", CacheFixture::unexpected));
    answer.completeExceptionally(cause);
    for (Future<?> future : futures) {
      assertThat(Call.failureOf(future), instanceOf(CacheLoaderException.class));
      assertThat(Call.failureOf(future).getCause(), is(cause));
    }
    assertThat(cache.get("a", key -> value), is(value));
  }

  @Test
  void aFunctionThatThrowsOrReturnsNoFutureFailsTheResult() {
    RuntimeException cause = new IllegalStateException("early");
    Future<?> thrown =
        cache.getAsync(
            "a",
            key -> {
              throw cause;
            });
    assertThat(Call.failureOf(thrown).getCause(), is(cause));
    assertThat(
        Call.failureOf(cache.fetchAsync("a", key -> null)).getMessage(),
        containsString("no future"));
  }

  @Test
  void cancellingLeavesTheLoadToOthersAndClosesItsLease() {
    CompletableFuture<Lease<String, Resource>> leader = lead();
    CompletableFuture<Lease<String, Resource>> follower = follow();
    leader.cancel(true);
    assertThat(answer.isDone(), is(false));
    answer.complete(Fetched.uncached(value));
    try (Lease<String, Resource> lease = follower.getNow(null)) {
      assertThat(lease.value().releases(), is(0));
    }
    assertThat(value.releases(), is(1));
  }

  @Test
  void aRemovalOvertakesTheLoad() {
    CompletableFuture<Lease<String, Resource>> leader = lead();
    cache.remove("a");
    answer.complete(Fetched.of(value));
    assertThat(cache.containsKey("a"), is(false));
    assertThat(value.releases(), is(0));
    leader.join().close();
    assertThat(value.releases(), is(1));
  }

  @Test
  void closingTheCacheFailsTheFuturesAndReleasesTheLateValue() {
    List<Future<?>> futures = List.of(lead(), follow());
    cache.close();
    for (Future<?> future : futures) {
      assertThat(Call.failureOf(future).getMessage(), containsString("closed"));
    }
    answer.complete(Fetched.of(value));
    assertThat(value.releases(), is(1));
  }

  @Test
  void aCallbackMayWriteTheKeyThatWasLoaded() {
    CompletableFuture<Boolean> removed =
        lead()
            .thenApply(
                lease -> {
                  try (lease) {
                    return cache.remove("a");
                  }
                });
    answer.complete(Fetched.of(value));
    assertThat(removed.getNow(false), is(true));
    assertThat(value.releases(), is(1));
  }

  @Test
  void theCallerIsNotBlockedByAProcessorOnTheKey() {
    Gate gate = new Gate();
    Call<?> processor = Call.blocked(() -> cache.invoke("a", (entry, arguments) -> gate.pass(1)));
    CompletableFuture<Resource> result = cache.getAsync("a", key -> completedFuture(value));
    gate.open();
    processor.result();
    assertThat(result.join(), is(value));
    awaitRest(cache);
  }

  @Test
  void theThreadThatAnswersIsNotBlockedByAProcessorOnTheKey() {
    Gate gate = new Gate();
    CompletableFuture<Lease<String, Resource>> result = lead();
    Call<?> processor = Call.blocked(() -> cache.invoke("a", (entry, arguments) -> gate.pass(1)));
    answer.complete(Fetched.of(value));
    gate.open();
    processor.result();
    try (Lease<String, Resource> lease = result.join()) {
      assertThat(lease.value(), is(value));
    }
    awaitRest(cache);
  }
}
