package dev.holdfast.features;

import static dev.holdfast.RemovalCause.CLOSED;
import static dev.holdfast.RemovalCause.EVICTED;
import static dev.holdfast.RemovalCause.EXPIRED;
import static dev.holdfast.RemovalCause.REMOVED;
import static dev.holdfast.RemovalCause.REPLACED;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.EntryOptions;
import dev.holdfast.Fetched;
import dev.holdfast.Fetcher;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.RemovalCause;
import dev.holdfast.Reservation;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class FetchTest extends CacheFixture {
  private static final String KEY = Mutation.KEY;

  private final Resource value = new Resource();
  private final Gate gate = new Gate();

  /** Starts a fetch of {@link #value}, and returns while its fetcher waits at the gate. */
  private Call<Lease<String, Resource>> slowFetch(HoldfastCache<String, Resource> cache) {
    Call<Lease<String, Resource>> call =
        Call.start(() -> cache.fetch(KEY, key -> gate.pass(Fetched.of(value))));
    gate.awaitArrival();
    return call;
  }

  @Test
  void aMissIsStoredByTheCachesSettingsAndAHitDoesNotFetch() {
    HoldfastCache<String, String> cache =
        cache(c -> c.setExpireAfterWrite(ofMinutes(1)).setWeigher((key, text) -> text.length()));
    try (Lease<String, String> miss = cache.fetch("a", key -> Fetched.of(key + "bc"));
        Lease<String, String> hit = cache.fetch("a", CacheFixture::unexpected)) {
      assertThat(miss.value(), is("abc"));
      assertThat(hit.value(), is("abc"));
      assertThat(hit.timeToLive(), is(ofMinutes(1)));
      assertThat(cache.weight(), is(3L));
    }
  }

  @Test
  void theFetcherCanGiveItsOwnTtlAndWeight() {
    HoldfastCache<String, String> cache = cache(c -> c.setExpireAfterWrite(ofMinutes(1)));
    cache.fetch("a", key -> Fetched.of("one", EntryOptions.ttl(ofDays(1)).weight(7))).close();
    assertThat(cache.timeToLive("a"), is(Optional.of(ofDays(1))));
    assertThat(cache.weight(), is(7L));
  }

  @Test
  void findingNothingIsNotCached() {
    HoldfastCache<String, String> cache = cache();
    assertThat(cache.fetch("a", key -> null), nullValue());
    assertThat(cache.get("a", key -> null), nullValue());
    assertThat(cache.size(), is(0L));
    assertThat(cache.get("a", key -> "one"), is("one"));
    assertThat(cache.get("a", CacheFixture::unexpected), is("one"));
  }

  @Test
  void aFetchedValueIsAnnouncedButNotWritten() {
    Backend<String, String> backend = new Backend<>();
    HoldfastCache<String, String> cache = cache(backend::writeThrough);
    List<String> events = Heard.events(cache);
    cache.fetch("a", key -> Fetched.of("one")).close();
    assertThat(events, contains("CREATED a"));
    assertThat(backend.calls, empty());
  }

  @Test
  void callersShareOneLoadWhicheverMethodTheyCameBy() throws Exception {
    Backend<String, Resource> backend = new Backend<>();
    HoldfastCache<String, Resource> cache = cache(backend::readThrough);
    Call<Lease<String, Resource>> leader = slowFetch(cache);
    Call<Lease<String, Resource>> follower =
        Call.blocked(() -> cache.fetch(KEY, CacheFixture::unexpected));
    List<Call<Resource>> readers =
        List.of(
            Call.blocked(() -> cache.get(KEY)),
            Call.blocked(() -> cache.getAll(Set.of(KEY)).get(KEY)),
            Call.blocked(() -> cache.get(KEY, CacheFixture::unexpected)));
    CompletableFuture<Resource> future = cache.getAsync(KEY, CacheFixture::unexpected);
    Reservation<String, Resource> reservation = cache.reserve(KEY);
    gate.open();
    try (Lease<String, Resource> first = leader.result();
        Lease<String, Resource> second = follower.result()) {
      assertThat(List.of(first.value(), second.value()), everyItem(is(value)));
    }
    assertThat(readers.stream().map(Call::result).toList(), everyItem(is(value)));
    assertThat(future.get(), is(value));
    assertThat(reservation.await(), is(value));
    assertThat(backend.calls, empty());
  }

  @Test
  void aFetchJoinsAReadThroughLoad() {
    Backend<String, Resource> backend = new Backend<>();
    backend.source = key -> gate.pass(value);
    HoldfastCache<String, Resource> cache = cache(backend::readThrough);
    Call<Resource> reader = Call.blocked(() -> cache.get(KEY));
    Call<Lease<String, Resource>> fetch =
        Call.blocked(() -> cache.fetch(KEY, CacheFixture::unexpected));
    gate.open();
    try (Lease<String, Resource> lease = fetch.result()) {
      assertThat(lease.value(), is(reader.result()));
    }
  }

  @Test
  void aFailureReachesEveryWaiterAndIsNotCached() {
    HoldfastCache<String, String> cache = cache();
    IOException cause = new IOException("disk");
    Fetcher<String, String> failing =
        key -> {
          throw gate.pass(cause);
        };
    List<Call<?>> calls =
        List.of(
            Call.blocked(() -> cache.fetch("a", failing)),
            Call.blocked(() -> cache.fetch("a", CacheFixture::unexpected)),
            Call.blocked(() -> cache.get("a", CacheFixture::unexpected)));
    gate.open();
    for (Call<?> call : calls) {
      assertThat(call.failure(), instanceOf(CacheLoaderException.class));
      assertThat(call.failure().getCause(), is(cause));
    }
    assertThat(cache.get("a", key -> "one"), is("one"));
  }

  static Stream<Arguments> neverStored() {
    Function<Resource, Fetched<Resource>> uncached = Fetched::uncached;
    Function<Resource, Fetched<Resource>> heavy = v -> Fetched.of(v, EntryOptions.weight(11));
    Function<Resource, Fetched<Resource>> late = v -> Fetched.of(v, EntryOptions.ttl(ofSeconds(0)));
    return Stream.of(
        Arguments.of(REMOVED, uncached), Arguments.of(EVICTED, heavy), Arguments.of(EXPIRED, late));
  }

  @ParameterizedTest
  @MethodSource("neverStored")
  void aValueThatIsNeverStoredIsReleasedWhenItsLeasesClose(
      RemovalCause cause, Function<Resource, Fetched<Resource>> answer) {
    HoldfastCache<String, Resource> cache = cache(c -> c.setMaxSize(10));
    List<Heard.Release> heard = Heard.releases(cache);
    cache.put("bystander", new Resource());
    Call<Lease<String, Resource>> leader =
        Call.blocked(() -> cache.fetch(KEY, key -> gate.pass(answer.apply(value))));
    Call<Lease<String, Resource>> follower =
        Call.blocked(() -> cache.fetch(KEY, CacheFixture::unexpected));
    gate.open();
    leader.result().close();
    try (Lease<String, Resource> lease = follower.result()) {
      assertThat(lease.value(), is(value));
      assertThat(lease.remove(), is(false));
      assertThat(keysOf(cache), contains("bystander"));
      assertThat(value.releases(), is(0));
    }
    assertThat(value.releases(), is(1));
    assertThat(heard, contains(new Heard.Release(KEY, value, cause)));
  }

  @Test
  void aValueThatExpiredOnArrivalSaysSoToItsLease() {
    HoldfastCache<String, String> cache = cache();
    try (Lease<String, String> lease =
        cache.fetch("a", key -> Fetched.of("one", EntryOptions.ttl(Duration.ZERO)))) {
      assertThat(lease.isExpired(), is(true));
      assertThat(lease.timeToLive(), lessThan(Duration.ZERO));
    }
  }

  @ParameterizedTest
  @MethodSource("dev.holdfast.features.Mutation#unconditional")
  void anOvertakenValueGoesToItsCallerOnlyAndIsThenReleased(Mutation mutation) {
    HoldfastCache<String, Resource> cache = cache();
    List<Heard.Release> heard = Heard.releases(cache);
    Resource written = new Resource();
    Call<Lease<String, Resource>> fetch = slowFetch(cache);
    mutation.apply(cache, written);
    gate.open();
    try (Lease<String, Resource> lease = fetch.result()) {
      assertThat(lease.value(), is(value));
      assertThat(cache.get(KEY), is(mutation.cause == REPLACED ? written : null));
      assertThat(heard, empty());
    }
    assertThat(heard, contains(new Heard.Release(KEY, value, REMOVED)));
  }

  @Test
  void aCallerWhoComesAfterARemovalDoesNotJoinTheOlderLoad() {
    HoldfastCache<String, Resource> cache = cache();
    Resource newer = new Resource();
    Call<Lease<String, Resource>> older = slowFetch(cache);
    cache.remove(KEY);
    assertThat(cache.get(KEY, key -> newer), is(newer));
    gate.open();
    older.result().close();
    assertThat(cache.get(KEY), is(newer));
  }

  @Test
  void aLoadOvertakenByAPutOfItsOwnInstanceDoesNotReleaseIt() {
    HoldfastCache<String, Resource> cache = cache();
    Call<Lease<String, Resource>> fetch = slowFetch(cache);
    cache.put(KEY, value);
    gate.open();
    fetch.result().close();
    assertThat(value.releases(), is(0));
    cache.close();
    assertThat(value.releases(), is(1));
  }

  @Test
  void closingTheCacheFailsTheWaitersAndReleasesTheLateValue() {
    HoldfastCache<String, Resource> cache = cache();
    List<Heard.Release> heard = Heard.releases(cache);
    Call<Lease<String, Resource>> leader = slowFetch(cache);
    Call<?> follower = Call.blocked(() -> cache.fetch(KEY, CacheFixture::unexpected));
    cache.close();
    assertThat(follower.failure().getMessage(), containsString("closed"));
    gate.open();
    assertThat(leader.failure().getMessage(), containsString("closed"));
    assertThat(heard, contains(new Heard.Release(KEY, value, CLOSED)));
  }

  @Test
  void anInterruptedWaiterLeavesNoLeaseBehind() {
    HoldfastCache<String, Resource> cache = cache();
    Call<Lease<String, Resource>> leader = slowFetch(cache);
    Call<?> follower = Call.blocked(() -> cache.fetch(KEY, CacheFixture::unexpected));
    follower.interrupt();
    assertThat(follower.failure().getCause(), instanceOf(InterruptedException.class));
    gate.open();
    leader.result().close();
    cache.remove(KEY);
    assertThat(value.releases(), is(1));
  }

  @Test
  void aFetcherMayFetchOtherKeysButNotItsOwn() {
    HoldfastCache<String, String> cache = cache(c -> c.setSegments(1));
    assertThat(cache.get("a", key -> cache.get("b", other -> "inner") + "!"), is("inner!"));
    CacheLoaderException failure =
        assertThrows(
            CacheLoaderException.class, () -> cache.get("c", key -> cache.get(key, own -> "x")));
    assertThat(failure.getMessage(), containsString("own key"));
  }
}
