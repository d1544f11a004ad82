package dev.holdfast.features;

import static dev.holdfast.RemovalCause.CLEARED;
import static dev.holdfast.RemovalCause.EVICTED;
import static dev.holdfast.RemovalCause.EXPIRED;
import static dev.holdfast.RemovalCause.REMOVED;
import static dev.holdfast.RemovalCause.REPLACED;
import static java.time.Duration.ofSeconds;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.EntryOptions;
import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.cache.integration.CompletionListenerFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** When a stored value is released, and with what cause, by both routes. */
class ReleaseTest extends CacheFixture {
  private static final String KEY = Mutation.KEY;

  private final Resource old = new Resource();
  private final Resource fresh = new Resource();

  /** Each mutation with and without a writer, which makes it claim its key. */
  static Stream<Arguments> mutations() {
    return Stream.of(Mutation.values())
        .flatMap(each -> Stream.of(Arguments.of(each, false), Arguments.of(each, true)));
  }

  private HoldfastCache<String, Resource> holdingOld(boolean writer) {
    HoldfastCache<String, Resource> cache =
        writer ? cache(new Backend<String, Resource>()::writeThrough) : cache();
    cache.put(KEY, old);
    return cache;
  }

  @ParameterizedTest
  @MethodSource("mutations")
  void aReleasableValueIsReleasedOnceWithNoListener(Mutation mutation, boolean writer) {
    HoldfastCache<String, Resource> cache = holdingOld(writer);
    mutation.apply(cache, fresh);
    assertThat(old.releases(), is(1));
    assertThat(fresh.releases(), is(0));
    cache.close();
    assertThat(old.releases(), is(1));
    assertThat(fresh.releases(), is(mutation.cause == REPLACED ? 1 : 0));
  }

  @ParameterizedTest
  @MethodSource("mutations")
  void theListenerHearsKeyValueAndCause(Mutation mutation, boolean writer) {
    HoldfastCache<String, Resource> cache = holdingOld(writer);
    List<Heard.Release> heard = Heard.releases(cache);
    mutation.apply(cache, fresh);
    assertThat(heard, contains(new Heard.Release(KEY, old, mutation.cause)));
  }

  @ParameterizedTest
  @MethodSource("mutations")
  void theReleaseWaitsForTheLastLease(Mutation mutation, boolean writer) {
    HoldfastCache<String, Resource> cache = holdingOld(writer);
    List<Heard.Release> heard = Heard.releases(cache);
    try (Lease<String, Resource> last = cache.acquire(KEY)) {
      Lease<String, Resource> first = cache.acquire(KEY);
      mutation.apply(cache, fresh);
      first.close();
      assertThat(last.value(), is(old));
      assertThat(old.releases(), is(0));
      assertThat(heard, empty());
    }
    assertThat(old.releases(), is(1));
    assertThat(heard, contains(new Heard.Release(KEY, old, mutation.cause)));
  }

  @Test
  void theListenerHearsOfValuesOfAnyType() {
    HoldfastCache<String, String> cache = cache();
    List<Heard.Release> heard = Heard.releases(cache);
    cache.put("a", "one");
    cache.put("a", "two");
    cache.clear();
    assertThat(
        heard,
        contains(new Heard.Release("a", "one", REPLACED), new Heard.Release("a", "two", CLEARED)));
  }

  @Test
  void aReleasableValueIsNoticedAmongPlainOnes() {
    HoldfastCache<String, Object> cache = cache();
    cache.put(KEY, "plain");
    cache.put(KEY, old);
    cache.put(KEY, "plain");
    assertThat(old.releases(), is(1));
  }

  @Test
  void aReloadReleasesWhatItReplaces() throws Exception {
    Backend<String, Resource> backend = new Backend<>();
    backend.source = key -> fresh;
    HoldfastCache<String, Resource> cache = cache(backend::readThrough);
    List<Heard.Release> heard = Heard.releases(cache);
    cache.put(KEY, old);
    CompletionListenerFuture loaded = new CompletionListenerFuture();
    cache.loadAll(Set.of(KEY), true, loaded);
    loaded.get();
    assertThat(heard, contains(new Heard.Release(KEY, old, REPLACED)));
  }

  @ParameterizedTest
  @EnumSource
  void evictionReleasesEachVictimOnce(EvictionPolicy policy) {
    HoldfastCache<Integer, Resource> cache = cache(c -> c.setMaxSize(10).setPolicy(policy));
    List<Heard.Release> heard = Heard.releases(cache);
    List<Resource> values = Stream.generate(Resource::new).limit(100).toList();
    for (int key = 0; key < values.size(); key++) {
      cache.put(key, values.get(key));
    }
    cache.resize(5);
    assertThat((long) heard.size(), is(values.size() - cache.size()));
    for (int key = 0; key < values.size(); key++) {
      boolean gone = !cache.containsKey(key);
      assertThat(values.get(key).releases(), is(gone ? 1 : 0));
      assertThat(heard.contains(new Heard.Release(key, values.get(key), EVICTED)), is(gone));
    }
  }

  @Test
  void expiryReleasesWithNoTraffic() {
    HoldfastCache<String, Resource> cache = cache(c -> c.setHousekeeping(true));
    List<Heard.Release> heard = Heard.releases(cache);
    cache.put(KEY, old, EntryOptions.ttl(ofSeconds(1)));
    clock.advance(ofSeconds(2));
    Call.eventually("the listener hears", () -> !heard.isEmpty());
    assertThat(heard, contains(new Heard.Release(KEY, old, EXPIRED)));
    assertThat(old.releases(), is(1));
  }

  @Test
  void anExpiredValueWaitsForItsLease() {
    HoldfastCache<String, Resource> cache = cache();
    List<Heard.Release> heard = Heard.releases(cache);
    cache.put(KEY, old, EntryOptions.ttl(ofSeconds(1)));
    try (Lease<String, Resource> lease = cache.acquire(KEY)) {
      clock.advance(ofSeconds(2));
      reclaim(cache);
      assertThat(cache.size(), is(0L));
      assertThat(lease.value().releases(), is(0));
    }
    assertThat(heard, contains(new Heard.Release(KEY, old, EXPIRED)));
  }

  @Test
  void aValueThatExpiredBeforeItWasOverwrittenIsReleasedAsExpired() {
    HoldfastCache<String, Resource> cache = cache(c -> c.setExpireAfterWrite(ofSeconds(1)));
    List<Heard.Release> heard = Heard.releases(cache);
    cache.put(KEY, old);
    clock.advance(ofSeconds(2));
    cache.put(KEY, fresh);
    assertThat(heard, contains(new Heard.Release(KEY, old, EXPIRED)));
  }

  @ParameterizedTest
  @MethodSource("dev.holdfast.features.Mutation#replacements")
  void puttingTheSameInstanceAgainDoesNotReleaseIt(Mutation mutation) {
    HoldfastCache<String, Resource> cache = holdingOld(false);
    List<Heard.Release> heard = Heard.releases(cache);
    mutation.apply(cache, old);
    assertThat(old.releases(), is(0));
    cache.remove(KEY);
    assertThat(heard, contains(new Heard.Release(KEY, old, REMOVED)));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void leasesTakenBetweenPutsOfOneInstanceAllHoldIt(int lastToClose) {
    HoldfastCache<String, Resource> cache = cache();
    List<Lease<String, Resource>> leases = new ArrayList<>();
    for (int weight = 1; weight <= 3; weight++) {
      cache.put(KEY, old, EntryOptions.weight(weight));
      leases.add(cache.acquire(KEY));
    }
    cache.remove(KEY);
    Lease<String, Resource> last = leases.remove(lastToClose);
    leases.forEach(Lease::close);
    assertThat(old.releases(), is(0));
    last.close();
    assertThat(old.releases(), is(1));
  }

  @Test
  void anInstanceUnderTwoKeysIsReleasedOnceForEach() {
    HoldfastCache<String, Resource> cache = holdingOld(false);
    cache.put("other", old);
    cache.clear();
    assertThat(old.releases(), is(2));
  }

  @Test
  void aPutThatIsTooHeavyOrExpiredOnArrivalIsReleased() {
    HoldfastCache<String, Resource> cache = cache(c -> c.setMaxSize(10));
    List<Heard.Release> heard = Heard.releases(cache);
    cache.put("heavy", old, EntryOptions.weight(11));
    cache.put("late", fresh, EntryOptions.ttl(Duration.ZERO));
    assertThat(
        heard,
        contains(
            new Heard.Release("heavy", old, EVICTED), new Heard.Release("late", fresh, EXPIRED)));
  }

  @Test
  void aValueThatAConditionalCallDeclinedStaysTheCallers() {
    HoldfastCache<String, Resource> cache = holdingOld(false);
    assertThat(cache.putIfAbsent(KEY, fresh), is(false));
    assertThat(cache.replace("absent", fresh), is(false));
    assertThat(cache.replace(KEY, new Resource(), fresh), is(false));
    cache.close();
    assertThat(fresh.releases(), is(0));
  }

  @ParameterizedTest
  @MethodSource("dev.holdfast.features.Mutation#replacements")
  void aWriteThatTheWriterRefusesReleasesNothing(Mutation mutation) {
    Backend<String, Resource> backend = new Backend<>();
    HoldfastCache<String, Resource> cache = cache(backend::writeThrough);
    cache.put(KEY, old);
    backend.readOnly = true;
    if (mutation == Mutation.INVOKE_ALL_SET) {
      mutation.apply(cache, fresh); // It reports the failure in its results.
    } else {
      assertThrows(CacheException.class, () -> mutation.apply(cache, fresh));
    }
    assertThat(cache.get(KEY).releases(), is(0));
    cache.close();
    assertThat(fresh.releases(), is(0));
  }

  @Test
  void aPlainGetHoldsNoLease() {
    HoldfastCache<String, Resource> cache = holdingOld(false);
    Resource inUse = cache.get(KEY);
    cache.remove(KEY);
    assertThat(inUse.releases(), is(1));
  }
}
