package dev.holdfast.features;

import static java.time.Duration.ofMinutes;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.EntryOptions;
import dev.holdfast.Fetched;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.core.Backstage;
import dev.holdfast.testing.Await;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** However an instance comes to be stored again under its key, it is one value to release. */
class SameInstanceTest extends CacheFixture {
  private static final String KEY = Mutation.KEY;

  private final HoldfastCache<String, Resource> cache = cache(c -> c.setMaxSize(4));
  private final Resource value = new Resource();

  private Lease<String, Resource> putAndLease() {
    cache.put(KEY, value, EntryOptions.ttl(ofMinutes(1)));
    return cache.acquire(KEY);
  }

  private void assertReleasedOnceAndOnlyAfter(Lease<String, Resource> lease) {
    cache.remove(KEY);
    assertThat("releases under the lease", value.releases(), is(0));
    lease.close();
    assertThat(value.releases(), is(1));
  }

  @ParameterizedTest
  @MethodSource("dev.holdfast.features.Mutation#leavingTheCacheOpen")
  void aLeasedValueThatLeftAndCameBackIsReleasedOnceAfterItsLease(Mutation mutation) {
    Lease<String, Resource> lease = putAndLease();
    mutation.apply(cache, new Resource());
    cache.put(KEY, value);

    assertReleasedOnceAndOnlyAfter(lease);
  }

  @Test
  void soIsOneThatExpiredAndWasFetchedAgain() {
    Lease<String, Resource> lease = putAndLease();
    clock.advance(ofMinutes(2));
    reclaim(cache);
    assertThat(cache.get(KEY, key -> value), is(value));

    assertReleasedOnceAndOnlyAfter(lease);
  }

  @Test
  void soIsOneThatWasFetchedUncachedAndThenPut() {
    Lease<String, Resource> lease = cache.fetch(KEY, key -> Fetched.uncached(value));
    cache.put(KEY, value);

    assertReleasedOnceAndOnlyAfter(lease);
  }

  @Test
  void aValueThatIsStoredAgainOutlivesItsLease() {
    try (Lease<String, Resource> lease = putAndLease()) {
      cache.remove(KEY);
      cache.put(KEY, lease.value());
    }

    assertThat(value.releases(), is(0));
    assertThat(cache.getAndRemove(KEY).releases(), is(1));
  }

  @Test
  void aLeasedValueThatIsStoredAgainIsEvictedOnlyAfterItsLease() {
    try (Lease<String, Resource> lease = putAndLease()) {
      cache.put(KEY, lease.value(), EntryOptions.weight(3));
      cache.resize(1);
      assertThat(cache.containsKey(KEY), is(true));
    }

    assertThat(cache.size(), is(0L));
    assertThat(value.releases(), is(1));
  }

  @Test
  void aLongLeaseKeepsNothingOfThePutsUnderIt() {
    try (Lease<String, Resource> lease = putAndLease()) {
      cache.put(KEY, lease.value(), EntryOptions.weight(2));
      Reference<Object> entry = new WeakReference<>(Backstage.entryOf(cache, KEY));
      cache.put(KEY, lease.value(), EntryOptions.weight(3));

      Await.untilCollected("the entry in between", entry);
    }
  }

  @Test
  void aLeaseThatFailsHalfwayHoldsNothing() {
    AtomicInteger readingsLeft = new AtomicInteger(Integer.MAX_VALUE);
    HoldfastCache<String, Resource> renewing =
        cache(
            c ->
                c.setExpireAfterAccess(ofMinutes(1))
                    .setClock(() -> 1 / readingsLeft.getAndDecrement()));
    renewing.put(KEY, value);

    readingsLeft.set(1);
    assertThrows(ArithmeticException.class, () -> renewing.acquire(KEY));
    readingsLeft.set(Integer.MAX_VALUE);

    assertThat(renewing.getAndRemove(KEY).releases(), is(1));
  }

  @Test
  void racingPutsOfOneInstanceNeverReleaseItUnderALease() {
    AtomicReference<Resource> current = new AtomicReference<>(value);
    AtomicBoolean over = new AtomicBoolean();
    Call<?> rival =
        Call.run(
            () -> {
              while (!over.get()) {
                Resource same = current.get();
                cache.replace(KEY, same, same);
              }
            });
    List<Resource> all = Stream.generate(Resource::new).limit(20_000).toList();
    try {
      for (Resource each : all) {
        cache.put(KEY, each);
        current.set(each);
        try (Lease<String, Resource> lease = cache.acquire(KEY)) {
          IntStream.range(0, 8).forEach(i -> cache.put(KEY, each, EntryOptions.weight(1 + i % 2)));
          cache.remove(KEY);
          assertThat(lease.value().releases(), is(0));
        }
      }
    } finally {
      over.set(true);
      rival.result();
    }

    assertThat(all.stream().filter(each -> each.releases() != 1).count(), is(0L));
  }
}
