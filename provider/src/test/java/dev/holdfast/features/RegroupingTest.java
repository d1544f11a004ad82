package dev.holdfast.features;

import static java.time.Duration.ofMinutes;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;

import dev.holdfast.EntryOptions;
import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.Reservation;
import dev.holdfast.core.Backstage;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The number of segments follows the number of entries, and nothing else shows that it changes. */
class RegroupingTest extends CacheFixture {
  private static final int MANY = 5_000;

  private static void fill(HoldfastCache<Integer, Resource> cache, int from, int to) {
    IntStream.range(from, to).forEach(key -> cache.put(key, new Resource()));
  }

  @Test
  void aSmallCacheIsOneSegmentAndALargeOneSeveral() {
    HoldfastCache<Integer, Resource> cache = cache(c -> c.setMaxSize(4 * 1024));

    fill(cache, 0, 200);
    assertThat(Backstage.segmentsOf(cache), is(1));
    fill(cache, 200, 1000);
    assertThat(Backstage.segmentsOf(cache), is(4));
    cache.resize(100);
    assertThat(Backstage.segmentsOf(cache), is(1));
  }

  @Test
  void entriesThatWeighNothingDoNotCount() {
    HoldfastCache<Integer, Resource> cache = cache(c -> c.setMaxSize(1 << 20));
    cache.put(-1, new Resource(), EntryOptions.weight(1 << 16));

    IntStream.range(0, MANY).forEach(key -> cache.put(key, new Resource(), EntryOptions.weight(0)));

    assertThat(Backstage.segmentsOf(cache), is(1));
  }

  @Test
  void aNumberOfSegmentsThatWasSetStays() {
    HoldfastCache<Integer, Resource> cache = cache(c -> c.setSegments(4));

    assertThat(Backstage.segmentsOf(cache), is(4));
    fill(cache, 0, MANY);
    cache.resize(10);
    assertThat(Backstage.segmentsOf(cache), is(4));
  }

  @ParameterizedTest
  @ValueSource(ints = {16, 200, 3000})
  void aBoundInWeightHitsAsWellAsTheSameRoomInEntries(int room) {
    EntryOptions megabyte = EntryOptions.weight(1 << 20);

    double inEntries = hitRatio(cache(c -> c.setMaxSize(room)), EntryOptions.defaults(), room);
    double inWeight = hitRatio(cache(c -> c.setMaxSize((long) room << 20)), megabyte, room);

    assertThat(inWeight, closeTo(inEntries, 0.005));
  }

  private static double hitRatio(
      HoldfastCache<Integer, String> cache, EntryOptions options, int room) {
    Random random = new Random(room);
    int requests = 200_000;
    int hits = 0;
    for (int i = 0; i < requests; i++) {
      int key = (int) Math.pow(20 * room, random.nextDouble());
      if (cache.get(key) == null) {
        cache.put(key, "value", options);
      } else {
        hits++;
      }
    }
    return (double) hits / requests;
  }

  @ParameterizedTest
  @EnumSource
  void leasesLoadsClaimsAndDeadlinesCarryOver(EvictionPolicy policy) {
    HoldfastCache<Integer, Resource> cache = cache(c -> c.setPolicy(policy));
    Resource leased = new Resource();
    Resource expiring = new Resource();
    cache.put(-1, leased);
    Lease<Integer, Resource> lease = cache.acquire(-1);
    cache.remove(-1);
    cache.put(-2, expiring, EntryOptions.ttl(ofMinutes(1)));
    Reservation<Integer, Resource> reservation = cache.reserve(-3);
    Gate gate = new Gate();
    Call<?> holder = Call.blocked(() -> cache.invoke(-4, (entry, arguments) -> gate.pass(1)));
    Call<?> waiter = Call.blocked(() -> cache.getAndPut(-4, new Resource()));

    fill(cache, 0, MANY);

    assertThat(Backstage.segmentsOf(cache), greaterThan(1));
    assertThat(cache.containsKey(-4), is(false));
    gate.open();
    holder.result();
    waiter.result();
    assertThat(cache.reserve(-3).isOwner(), is(false));
    reservation.fill(new Resource());
    cache.put(-1, leased);
    lease.close();
    assertThat(leased.releases(), is(0));
    clock.advance(ofMinutes(2));
    cache.remove(-5);
    assertThat(expiring.releases(), is(1));
    assertThat(cache.size(), is(MANY + 3L));
  }

  @Test
  void aProtectedEntryStaysProtected() {
    HoldfastCache<Integer, Resource> cache =
        cache(c -> c.setPolicy(EvictionPolicy.SLRU).setMaxSize(2048));
    fill(cache, 0, 100);
    IntStream.range(0, 100).forEach(cache::get);

    fill(cache, 100, MANY);

    assertThat(IntStream.range(0, 100).allMatch(cache::containsKey), is(true));
  }

  @Test
  void noWriteIsLostWhileTheSegmentsComeAndGo() {
    HoldfastCache<Integer, Integer> cache = cache(c -> c.setMaxSize(1 << 16));
    int increments = 30_000;
    AtomicInteger counting = new AtomicInteger(3);
    Set<Integer> seen = ConcurrentHashMap.newKeySet();
    // Entries that weigh nothing are never evicted, and make the cache large enough to divide.
    IntStream.range(0, 600).forEach(key -> cache.put(key, 0, EntryOptions.weight(0)));

    Call.together(
        4,
        thread -> {
          if (thread == 0) {
            for (int round = 0; counting.get() > 0 || round < 2; round++) {
              cache.resize(round % 2 == 0 ? 100 : 1 << 16);
              seen.add(Backstage.segmentsOf(cache));
            }
            return;
          }
          for (int i = 0; i < increments; i++) {
            increment(cache, i % 8, /* byProcessor= */ i % 3 == thread % 3);
          }
          counting.decrementAndGet();
        });

    assertThat(IntStream.range(0, 8).map(cache::get).sum(), is(3 * increments));
    assertThat(seen.size(), greaterThan(1));
  }

  private static void increment(
      HoldfastCache<Integer, Integer> cache, int key, boolean byProcessor) {
    if (byProcessor) {
      cache.invoke(
          key,
          (entry, arguments) -> {
            entry.setValue(entry.getValue() + 1);
            return null;
          });
      return;
    }
    Integer old = cache.get(key);
    while (!cache.replace(key, old, old + 1)) {
      old = cache.get(key);
    }
  }
}
