package dev.holdfast.features;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.nullValue;

import dev.holdfast.EntryOptions;
import dev.holdfast.Fetched;
import dev.holdfast.HoldfastCache;
import dev.holdfast.core.Backstage;
import dev.holdfast.testing.EveryEvent;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HousekeepingTest extends CacheFixture {
  private final Set<Thread> before = holdfastThreads();

  private static Set<Thread> holdfastThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("holdfast"))
        .collect(Collectors.toSet());
  }

  private static List<Thread> housekeepers() {
    return holdfastThreads().stream()
        .filter(thread -> thread.getName().equals("holdfast-housekeeper"))
        .toList();
  }

  private List<Thread> newThreads() {
    return holdfastThreads().stream().filter(thread -> !before.contains(thread)).toList();
  }

  @Test
  void withoutHousekeepingThereIsNoThreadAtAll() {
    HoldfastCache<String, Resource> cache =
        cache(c -> c.setMaxSize(2).setExpireAfterAccess(ofSeconds(1)).setTrackLeases(true));
    List<String> events = Heard.events(cache);
    cache.put("put", new Resource());
    cache.fetch("fetched", key -> Fetched.of(new Resource())).close();
    cache.reserve("reserved").fill(new Resource());
    cache.getAsync("async", key -> completedFuture(new Resource())).join();
    clock.advance(ofSeconds(2));
    reclaim(cache);
    assertThat(events, hasItem("EXPIRED async"));
    assertThat(newThreads(), empty());
  }

  @Test
  void withoutHousekeepingAWriteReclaimsInEverySegment() {
    HoldfastCache<Integer, Resource> cache =
        cache(c -> c.setSegments(8).setExpireAfterWrite(ofSeconds(1)));
    List<Heard.Release> heard = Heard.releases(cache);
    IntStream.range(0, 3000).forEach(key -> cache.put(key, new Resource()));
    clock.advance(ofSeconds(2));
    assertThat(cache.get(0), nullValue());
    assertThat("expired entries count until reclaimed", cache.size(), is(3000L));
    cache.put(-1, new Resource());
    assertThat(cache.size(), is(1L));
    assertThat(heard, hasSize(3000));
  }

  @Test
  void manyCachesKeepFewIdleWorkers() {
    AtomicInteger heard = new AtomicInteger();
    EveryEvent<String, String> listener = event -> heard.incrementAndGet();
    for (int i = 0; i < 200; i++) {
      HoldfastCache<String, String> cache = cache();
      cache.registerCacheEntryListener(
          new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, false));
      cache.put("key", "value");
      Backstage.awaitWorkers(cache);
    }

    assertThat(heard.get(), is(200));
    assertThat(newThreads().size(), lessThan(100));
  }

  @Test
  void aCacheWithoutDeadlinesStartsNoThread() {
    HoldfastCache<Integer, String> cache = cache(c -> c.setHousekeeping(true).setMaxSize(10));
    IntStream.range(0, 100).forEach(key -> cache.put(key, "value"));
    assertThat(newThreads(), empty());
  }

  @Test
  void cachesShareOneDaemonThreadThatReclaimsWithNoTraffic() {
    List<HoldfastCache<String, String>> caches =
        List.of(cache(c -> c.setHousekeeping(true)), cache(c -> c.setHousekeeping(true)));
    caches.forEach(cache -> cache.put("a", "one", EntryOptions.ttl(ofSeconds(1))));
    clock.advance(ofSeconds(2));
    Call.eventually("both are empty", () -> caches.stream().allMatch(cache -> cache.size() == 0));
    Call.eventually("one housekeeper runs", () -> housekeepers().size() == 1);
    assertThat(housekeepers().get(0).isDaemon(), is(true));
    manager.close();
    Call.eventually("the thread has ended", () -> newThreads().isEmpty());
  }

  @Test
  void anIdleCacheAsksForNoRoundUntilItsFirstDeadlineIsNear() {
    HoldfastCache<String, String> cache = cache(c -> c.setClockFactory(null).setHousekeeping(true));
    Backstage.takeOverHousekeeping(cache);
    assertThat(Backstage.keepHouse(cache), is(FOR_EVER));

    cache.put("far", "one", EntryOptions.ttl(ofDays(30)));
    assertThat(Backstage.keepHouse(cache), greaterThan(ofDays(20)));

    cache.put("near", "two", EntryOptions.ttl(ofMinutes(1)));
    assertThat(Backstage.keepHouse(cache), lessThan(ofSeconds(61)));
  }

  @Test
  void aNearerDeadlineWakesAHousekeeperThatHadNothingToDoForLong() {
    HoldfastCache<String, String> cache = cache(c -> c.setClockFactory(null).setHousekeeping(true));
    cache.put("far", "one", EntryOptions.ttl(ofDays(1)));

    for (int round = 0; round < 2; round++) {
      cache.put("near", "two", EntryOptions.ttl(Duration.ofMillis(20)));
      Call.eventually("it is reclaimed", () -> cache.size() == 1);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void onTheSystemClockANearDeadlineIsExact(boolean housekeeping) {
    HoldfastCache<String, String> cache =
        cache(c -> c.setClockFactory(null).setHousekeeping(housekeeping));
    Duration ttl = Duration.ofMillis(20);
    cache.put("far", "one", EntryOptions.ttl(ofDays(1)));
    cache.put("near", "two", EntryOptions.ttl(ttl));
    long written = System.nanoTime();
    Call.eventually("the time is up", () -> System.nanoTime() - written >= ttl.toNanos());
    assertThat(cache.get("near"), nullValue());
    assertThat(cache.get("far"), is("one"));
    cache.close(); // The housekeeper may begin to reclaim at any moment.
  }
}
