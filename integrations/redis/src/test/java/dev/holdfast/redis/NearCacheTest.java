package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.nullValue;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.testing.Await;
import dev.holdfast.redis.testing.Peer;
import dev.holdfast.redis.testing.Relay;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Warnings;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.hibernate.cache.internal.BasicCacheKeyImplementation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class NearCacheTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static long readsOnServer(Runnable work) {
    long before = rig.server().reads();
    work.run();
    return rig.server().reads() - before;
  }

  /** Writes a value and reads it until it is kept. */
  private static void keep(Cache<String, String> cache, String value) {
    cache.put("k", value);
    eventually(() -> readsOnServer(() -> assertThat(cache.get("k"), is(value))), is(0L));
  }

  @Test
  void aHitAsksNothingOfRedisAndIsACopy() {
    Cache<String, int[]> cache = rig.node();
    cache.put("k", new int[] {1});
    cache.get("k")[0] = 2;

    assertThat(readsOnServer(() -> cache.get("k")[0] = 3), is(0L));
    assertThat(cache.get("k")[0], is(1));
  }

  @Test
  void itCanBeSwitchedOff() {
    Cache<String, String> cache =
        rig.node(new HoldfastConfiguration<String, String>().setNearCache(false));
    cache.put("k", "v");
    cache.get("k");

    assertThat(readsOnServer(() -> cache.get("k")), is(1L));
    assertThat(rig.server().text("INFO", "stats"), containsString("tracking_total_keys:0"));
  }

  static Stream<Consumer<Cache<String, String>>> changes() {
    return Stream.of(
        cache -> cache.put("k", "new"),
        cache -> cache.putAll(Map.of("k", "new")),
        cache -> cache.replace("k", "old", "new"),
        cache -> Peer.increment(cache, cache.getAndRemove("k") == null ? "" : "k", 1),
        cache -> cache.remove("k"),
        cache -> cache.removeAll(Set.of("k")),
        Cache::removeAll,
        Cache::clear);
  }

  @ParameterizedTest
  @MethodSource("changes")
  void aChangeShowsAtOnceOnItsNodeAndSoonOnOthers(Consumer<Cache<String, String>> change) {
    Cache<String, String> writer = rig.node();
    Cache<String, String> reader = rig.node();
    keep(writer, "old");
    assertThat(reader.get("k"), is("old"));

    change.accept(writer);

    assertThat(writer.get("k"), is(not("old")));
    eventually(() -> reader.get("k"), is(writer.get("k")));
  }

  @Test
  void flushingTheServerEmptiesIt() {
    Cache<String, String> cache = rig.node();
    keep(cache, "v");

    rig.server().run("FLUSHALL");

    eventually(() -> cache.get("k"), is(nullValue()));
  }

  @Test
  void aReplyThatItsInvalidationOvertakesIsNotKept() {
    CountDownLatch replied = new CountDownLatch(1);
    CountDownLatch invalidated = new CountDownLatch(1);
    // The weigher runs after the reply has come, and before the value is kept.
    HoldfastCache<String, String> reader =
        rig.node(
            new HoldfastConfiguration<String, String>()
                .setWeigher(
                    (key, value) -> {
                      replied.countDown();
                      Await.latch(invalidated);
                      return 1;
                    }));
    Cache<String, String> writer = rig.node();
    writer.put("k", "old");
    CompletableFuture<String> read = Await.inThread(() -> reader.get("k"));
    Await.latch(replied);

    writer.put("k", "new");
    reader.timeToLive("k"); // Its reply comes down the connection behind the invalidation.
    invalidated.countDown();

    assertThat(read.join(), is("old"));
    assertThat(reader.get("k"), is("new"));
  }

  @Test
  void underRacingReadsANodeNeverSeesLessThanItWrote() {
    Cache<String, Integer> cache = rig.node();
    Cache<String, Integer> other = rig.node();
    AtomicBoolean writing = new AtomicBoolean(true);
    var readers =
        Stream.of(cache, cache, other)
            .map(
                reader ->
                    Await.inThread(
                        () -> {
                          while (writing.get()) {
                            reader.get("k");
                            LockSupport.parkNanos(1);
                          }
                          return reader;
                        }))
            .toList();
    try {
      for (int i = 0; i <= 500; i++) {
        cache.put("k", i);
        assertThat(cache.get("k"), is(i));
      }
    } finally {
      writing.set(false);
    }

    readers.forEach(reader -> eventually(() -> reader.join().get("k"), is(500)));
  }

  @Test
  void aLostConnectionDropsIt() throws IOException {
    Relay relay = rig.own(new Relay(rig.server()));
    Cache<String, String> cache = rig.node(Rig.url(relay.address(), Rig.RELAXED));
    keep(cache, "old");
    relay.holdReplies();
    rig.<String, String>node().put("k", "new");

    relay.cut();

    eventually(() -> cache.get("k"), is("new"));
    keep(cache, "kept again");
  }

  @Test
  void afterTwoSilentHeartbeatsNothingIsServed() throws Exception {
    Relay relay = rig.own(new Relay(rig.server()));
    Cache<String, String> cache = rig.node(Rig.url(relay.address(), "timeout=60s&heartbeat=100ms"));
    keep(cache, "old");
    relay.holdReplies();
    rig.<String, String>node().put("k", "new");
    MILLISECONDS.sleep(200); // The stated bound, which only the real clock can test.

    long before = rig.server().reads();
    CompletableFuture<String> read = Await.inThread(() -> cache.get("k"));
    eventually(() -> read.isDone() || rig.server().reads() > before, is(true));
    relay.mend();

    assertThat(read.join(), is("new"));
    keep(cache, "kept again");
  }

  @Test
  void maxSizeBoundsItAndNotRedis() {
    HoldfastCache<Integer, Integer> cache =
        rig.node(new HoldfastConfiguration<Integer, Integer>().setMaxSize(10));
    for (int i = 0; i < 100; i++) {
      cache.put(i, i);
      assertThat(cache.get(i), is(i));
    }

    assertThat(cache.size(), is(10L));
    assertThat(rig.server().run("DBSIZE"), is(100L));
    cache.resize(3);
    assertThat(cache.weight(), is(3L));
  }

  @Test
  void anUnboundedOneDoesNotFillWithDeadCopies() {
    HoldfastCache<Integer, Integer> cache =
        rig.node(new HoldfastConfiguration<Integer, Integer>().setMaxSize(0));
    Map<Integer, Integer> many =
        IntStream.range(0, 2000).boxed().collect(Collectors.toMap(i -> i, i -> i));
    cache.putAll(many);
    cache.getAll(many.keySet());
    cache.clear();

    cache.put(-1, -1);
    cache.get(-1);

    assertThat(cache.size(), is(1L));
  }

  @Test
  void aChangeThatRedisDoesNotAnnounceShowsOnceTheCopyIsOld() {
    Cache<String, String> cache = rig.node(rig.url() + "&near-max-age=300ms");
    keep(cache, "v");

    rig.server().run("SWAPDB", 0, 1);

    eventually(() -> cache.get("k"), is(nullValue()));
  }

  record Traced(int id, String trace) implements Serializable {
    @Override
    public boolean equals(Object other) {
      return other instanceof Traced that && that.id == id;
    }

    @Override
    public int hashCode() {
      return id;
    }
  }

  static Stream<Function<Object, Object>> keysAround() {
    return Stream.of(
        part -> part,
        part -> List.of("a", part),
        part -> Set.of(part),
        part -> new BasicCacheKeyImplementation((Serializable) part, "Book", 1));
  }

  @ParameterizedTest
  @MethodSource("keysAround")
  void aKeyGetsWhatWasPutWithItEvenIfEqualsIgnoresAField(Function<Object, Object> around) {
    Warnings warnings = rig.own(new Warnings());
    Cache<Object, String> cache =
        rig.node(new HoldfastConfiguration<Object, String>().setRedisAllow(Traced.class.getName()));
    Object first = around.apply(new Traced(1, "a"));
    Object second = around.apply(new Traced(1, "b"));
    cache.put(first, "old");
    cache.put(second, "new");

    cache.get(first);
    assertThat(cache.get(second), is("new"));
    assertThat(readsOnServer(() -> cache.get(around.apply(new Traced(1, "b")))), is(0L));
    cache.remove(second);
    cache.get(first);
    assertThat(cache.containsKey(second), is(false));
    assertThat(warnings.about("equal keys"), hasSize(1));
  }
}
