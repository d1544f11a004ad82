package dev.holdfast.features;

import static dev.holdfast.RemovalCause.REPLACED;
import static java.time.Duration.ofSeconds;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.EntryOptions;
import dev.holdfast.EvictionPolicy;
import dev.holdfast.Fetched;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class LeaseTest extends CacheFixture {

  @Test
  void aLeaseShowsItsEntry() {
    HoldfastCache<String, String> cache = cache();
    cache.put("a", "one");
    try (Lease<String, String> lease = cache.acquire("a")) {
      assertThat(lease.key(), is("a"));
      assertThat(lease.value(), is("one"));
      assertThat(lease.timeToLive(), is(FOR_EVER));
      assertThat(lease.isExpired(), is(false));
    }
  }

  @Test
  void acquireFindsNothingAbsentOrExpiredAndNeverLoads() {
    Backend<String, String> backend = new Backend<>();
    HoldfastCache<String, String> cache = cache(backend::readThrough);
    cache.put("expired", "one", EntryOptions.ttl(ofSeconds(1)));
    clock.advance(ofSeconds(1));
    assertThat(cache.acquire("absent"), nullValue());
    assertThat(cache.acquire("expired"), nullValue());
    assertThat(backend.calls, empty());
  }

  @ParameterizedTest
  @EnumSource
  void aLeasedEntryIsNotEvictedAndCountsAgainstTheBound(EvictionPolicy policy) {
    HoldfastCache<Integer, String> cache = cache(c -> c.setMaxSize(10).setPolicy(policy));
    cache.put(0, "held", EntryOptions.weight(6));
    try (Lease<Integer, String> lease = cache.acquire(0)) {
      for (int key = 1; key <= 200; key++) {
        cache.put(key, "passing");
        assertThat(cache.size(), lessThanOrEqualTo(5L));
      }
      assertThat(cache.get(0), is(lease.value()));
    }
  }

  @ParameterizedTest
  @EnumSource
  void leasesThatExceedTheBoundAreTrimmedAsTheyClose(EvictionPolicy policy) {
    HoldfastCache<Integer, String> cache =
        cache(c -> c.setMaxSize(3).setSegments(4).setPolicy(policy));
    List<Lease<Integer, String>> leases =
        IntStream.range(0, 8).mapToObj(key -> cache.fetch(key, k -> Fetched.of("v"))).toList();
    for (int open = 8; open > 3; open--) {
      assertThat(cache.size(), is((long) open));
      leases.get(open - 1).close();
    }
    assertThat(keysOf(cache), is(Set.of(0, 1, 2)));
    leases.forEach(Lease::close);
    assertThat(cache.size(), is(3L));
  }

  @Test
  void anEntryIsHeldUntilItsLastLeaseCloses() {
    HoldfastCache<String, String> cache = cache(c -> c.setMaxSize(2));
    cache.put("a", "one", EntryOptions.weight(2));
    Lease<String, String> first = cache.acquire("a");
    Lease<String, String> second = cache.acquire("a");
    cache.resize(1);
    first.close();
    assertThat(cache.containsKey("a"), is(true));
    second.close();
    assertThat(cache.containsKey("a"), is(false));
  }

  @Test
  void aPutIntoACacheFullOfLeasesEvictsItself() {
    HoldfastCache<String, Resource> cache = cache(c -> c.setMaxSize(1));
    Resource newcomer = new Resource();
    try (Lease<String, Resource> lease = cache.fetch("a", key -> Fetched.of(new Resource()))) {
      cache.put("b", newcomer);
      assertThat(keysOf(cache), contains(lease.key()));
      assertThat(newcomer.releases(), is(1));
    }
  }

  @ParameterizedTest
  @MethodSource("dev.holdfast.features.Mutation#leavingTheCacheOpen")
  void aMutationHidesALeasedEntryAtOnce(Mutation mutation) {
    HoldfastCache<String, Resource> cache = cache();
    Resource old = new Resource();
    Resource fresh = new Resource();
    boolean replaces = mutation.cause == REPLACED;
    cache.put(Mutation.KEY, old, EntryOptions.weight(5));
    try (Lease<String, Resource> lease = cache.acquire(Mutation.KEY)) {
      mutation.apply(cache, fresh);
      assertThat(cache.get(Mutation.KEY), is(replaces ? fresh : null));
      assertThat(cache.weight(), is(replaces ? 1L : 0L));
      assertThat(lease.value(), is(old));
    }
  }

  @Test
  void aReplacementDoesNotChangeAPlainValueUnderItsHolder() {
    HoldfastCache<String, String> cache = cache();
    cache.put("a", "one");
    try (Lease<String, String> lease = cache.acquire("a")) {
      cache.put("a", "two");
      assertThat(lease.value(), is("one"));
      assertThat(cache.get("a"), is("two"));
    }
  }

  @Test
  void expiryHidesALeasedEntryAtOnce() {
    HoldfastCache<String, String> cache = cache(c -> c.setExpireAfterWrite(ofSeconds(10)));
    cache.put("a", "one");
    try (Lease<String, String> lease = cache.acquire("a")) {
      clock.advance(ofSeconds(4));
      assertThat(lease.timeToLive(), is(ofSeconds(6)));
      clock.advance(ofSeconds(9));
      assertThat(cache.get("a"), nullValue());
      assertThat(lease.value(), is("one"));
      assertThat(lease.isExpired(), is(true));
      assertThat(lease.timeToLive(), is(ofSeconds(-3)));
      assertThat(lease.remove(), is(false));
    }
  }

  @Test
  void closingTwiceDoesNotDropAnotherHoldersLease() {
    HoldfastCache<String, Resource> cache = cache();
    cache.put("a", new Resource());
    try (Lease<String, Resource> other = cache.acquire("a")) {
      Lease<String, Resource> lease = cache.acquire("a");
      cache.remove("a");
      Call.together(4, thread -> lease.close());
      lease.close();
      assertThat(other.value().releases(), is(0));
      assertThat(cache.stats().openLeases(), is(1L));
    }
  }

  @Test
  void useAfterCloseThrows() {
    HoldfastCache<String, String> cache = cache();
    cache.put("a", "one");
    Lease<String, String> lease = cache.acquire("a");
    lease.close();
    List<Executable> uses =
        List.of(lease::key, lease::value, lease::timeToLive, lease::isExpired, lease::remove);
    for (Executable use : uses) {
      assertThat(
          assertThrows(IllegalStateException.class, use).getMessage(),
          allOf(containsString(cache.getName()), containsString("lease is closed")));
    }
    assertThat(cache.get("a"), is("one"));
  }

  @Test
  void removeGoesThroughTheWriterListenersAndStatisticsOnce() {
    Backend<String, String> backend = new Backend<>();
    HoldfastCache<String, String> cache =
        cache(c -> backend.writeThrough(c).setStatisticsEnabled(true));
    List<String> events = Heard.events(cache);
    cache.put("a", "one");
    try (Lease<String, String> lease = cache.acquire("a")) {
      assertThat(lease.remove(), is(true));
      assertThat(lease.remove(), is(false));
      assertThat(lease.value(), is("one"));
    }
    assertThat(backend.calls, contains("write a", "delete a"));
    assertThat(events, contains("CREATED a", "REMOVED a"));
    assertThat(cache.stats().removals(), is(1L));
  }

  @ParameterizedTest
  @CsvSource({"one, false", "two, false", "one, true", "two, true"})
  void removeNeverTakesASuccessor(String successor, boolean removedBetween) {
    HoldfastCache<String, String> cache = cache();
    cache.put("a", "one");
    try (Lease<String, String> lease = cache.acquire("a")) {
      if (removedBetween) {
        cache.remove("a");
      }
      cache.put("a", successor.intern());
      assertThat(lease.remove(), is(false));
    }
    assertThat(cache.get("a"), is(successor));
  }

  @Test
  void underStoreByValueEachLeaseHasItsOwnCopy() {
    HoldfastCache<String, int[]> cache = cache(c -> c.setStoreByValue(true));
    cache.put("a", new int[] {1});
    try (Lease<String, int[]> first = cache.acquire("a");
        Lease<String, int[]> second = cache.acquire("a")) {
      first.value()[0] = 2;
      assertThat(first.value()[0], is(2));
      assertThat(second.value()[0], is(1));
      assertThat(cache.get("a")[0], is(1));
    }
  }
}
