package dev.holdfast.features;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.is;

import dev.holdfast.CacheStats;
import dev.holdfast.EntryOptions;
import dev.holdfast.Fetched;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;

class StatsTest extends CacheFixture {
  private final HoldfastCache<String, String> cache =
      cache(c -> c.setStatisticsEnabled(true).setMaxSize(3));

  @Test
  void everyKindOfReadCountsOnce() {
    assertThat(cache.stats().hitRatio(), is(0.0));
    List<Consumer<String>> reads =
        List.of(
            cache::get,
            key -> close(cache.acquire(key)),
            key -> close(cache.acquireEvenIfExpired(key)),
            key -> close(cache.fetch(key, missed -> null)),
            key -> close(cache.fetchAsync(key, missed -> completedFuture(null)).join()),
            key -> cache.get(key, missed -> null),
            key -> cache.getAsync(key, missed -> completedFuture(null)).join(),
            key -> cache.reserve(key).close());
    cache.put("a", "one");
    for (String key : List.of("a", "a", "a", "absent")) {
      reads.forEach(read -> read.accept(key));
      assertThat(cache.timeToLive(key).isPresent(), is(cache.containsKey(key)));
    }
    assertThat(cache.stats().hits(), is(3L * reads.size()));
    assertThat(cache.stats().misses(), is((long) reads.size()));
    assertThat(cache.stats().hitRatio(), is(0.75));
  }

  private static void close(Lease<?, ?> leaseOrNull) {
    if (leaseOrNull != null) {
      leaseOrNull.close();
    }
  }

  @Test
  void eachWayOutHasItsOwnCounterAndClearHasNone() {
    cache.put("expires", "value", EntryOptions.ttl(ofSeconds(1)));
    clock.advance(ofSeconds(2));
    reclaim(cache);
    for (int i = 0; i < 2; i++) {
      cache.put("removed", "value");
      cache.remove("removed");
    }
    IntStream.range(0, 6).forEach(i -> cache.put("key " + i, "value"));
    cache.clear();
    CacheStats stats = cache.stats();
    assertThat(stats.puts(), is(9L));
    assertThat(stats.expirations(), is(1L));
    assertThat(stats.removals(), is(2L));
    assertThat(stats.evictions(), is(3L));
  }

  @Test
  void loadsCountWhenTheyEndAndAreNotPuts() {
    cache.get("found", key -> "value");
    cache.get("nothing", key -> null);
    CompletableFuture<String> source = new CompletableFuture<>();
    List<Future<String>> shared =
        List.of(cache.getAsync("failed", key -> source), cache.getAsync("failed", key -> source));
    long started = System.nanoTime();
    CacheStats during = cache.stats();
    Duration waited = Duration.ofNanos(System.nanoTime() - started);
    source.completeExceptionally(new IOException());
    shared.forEach(Call::failureOf);

    CacheStats after = cache.stats();
    assertThat("a snapshot stays as it was", during.loads(), is(2L));
    assertThat(after.loads(), is(3L));
    assertThat(after.loadFailures(), is(1L));
    assertThat(after.loadTime(), greaterThanOrEqualTo(during.loadTime().plus(waited)));
    assertThat(after.puts(), is(0L));
  }

  @Test
  void onlyOpenLeasesAreCountedWhileStatisticsAreOff() {
    manager.enableStatistics(cache.getName(), false);
    cache.put("a", "one");
    try (Lease<String, String> lease = cache.fetch("b", key -> Fetched.of("two"))) {
      cache.remove(lease.key());
      CacheStats stats = cache.stats();
      assertThat(stats.puts() + stats.misses() + stats.loads() + stats.removals(), is(0L));
      assertThat(stats.openLeases(), is(1L));
    }
    assertThat(cache.stats().openLeases(), is(0L));
  }

  @Test
  void theBeansClearResetsAllButOpenLeases() throws Exception {
    ObjectName pattern =
        new ObjectName("javax.cache:type=CacheStatistics,Cache=" + cache.getName() + ",*");
    var server = ManagementFactory.getPlatformMBeanServer();
    Lease<String, String> lease = cache.fetch("a", key -> Fetched.of("one"));
    server.invoke(server.queryNames(pattern, null).iterator().next(), "clear", null, null);
    CacheStats stats = cache.stats();
    lease.close();
    assertThat(stats.misses() + stats.loads(), is(0L));
    assertThat(stats.loadTime(), is(Duration.ZERO));
    assertThat(stats.openLeases(), is(1L));
  }

  @Test
  void sizeWeightAndStatsLookAtNoEntry() {
    AtomicInteger clockReads = new AtomicInteger();
    HoldfastCache<Integer, String> timed =
        cache(c -> c.setExpireAfterWrite(ofDays(1)).setClock(clockReads::incrementAndGet));
    IntStream.range(0, 100).forEach(key -> timed.put(key, "value", EntryOptions.weight(2)));
    int before = clockReads.get();
    assertThat(timed.size(), is(100L));
    assertThat(timed.weight(), is(200L));
    assertThat(timed.stats().expirations(), is(0L));
    assertThat("a scan would compare deadlines", clockReads.get(), is(before));
  }
}
