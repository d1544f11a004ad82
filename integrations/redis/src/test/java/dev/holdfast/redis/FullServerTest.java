package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.RedisState;
import dev.holdfast.redis.testing.Database;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Server;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A server at {@code maxmemory}, and what would bring it there. */
class FullServerTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static void fill() {
    rig.server().run("CONFIG", "SET", "maxmemory", 1);
    rig.<AutoCloseable>own(() -> rig.server().run("CONFIG", "SET", "maxmemory", 0));
  }

  @Test
  void hitsAndReadThroughMissesWorkAndLeaveNothingBehind() {
    Database database = new Database();
    HoldfastCache<String, String> cache =
        rig.node(
            database
                .behind(new HoldfastConfiguration<>())
                .setExpireAfterAccess(Duration.ofHours(1)));
    cache.put("hit", "cached");
    database.rows.put("miss", "loaded");
    fill();

    for (var row : Map.of("hit", "cached", "miss", "loaded").entrySet()) {
      assertThat(cache.get(row.getKey()), is(row.getValue()));
      assertThat(
          cache.invoke(row.getKey(), (entry, arguments) -> entry.getValue()), is(row.getValue()));
    }
    assertThat(cache.getAll(Set.of("hit", "miss")), is(database.rows));

    assertThat(cache.redisState(), is(RedisState.FULL));
    eventually(() -> rig.server().keys("*"), contains(Rig.ENTRY + "hit}"));
  }

  static Stream<Consumer<HoldfastCache<String, String>>> removals() {
    return Stream.of(
        cache -> cache.remove("k"),
        cache -> cache.remove("k", "v"),
        cache -> cache.getAndRemove("k"),
        cache -> cache.removeAll(Set.of("k")),
        cache -> cache.removePrefix("k"),
        cache ->
            cache.invoke(
                "k",
                (entry, arguments) -> {
                  entry.remove();
                  return null;
                }),
        Cache::removeAll,
        Cache::clear);
  }

  @ParameterizedTest
  @MethodSource("removals")
  void everyKindOfRemovalWorks(Consumer<HoldfastCache<String, String>> removal) {
    HoldfastCache<String, String> locking =
        rig.node(new Database().behind(new HoldfastConfiguration<>()));
    Ear.on(locking);

    for (HoldfastCache<String, String> cache : List.of(rig.<String, String>node(), locking)) {
      rig.server().run("CONFIG", "SET", "maxmemory", 0);
      cache.put("k", "v");
      fill();
      removal.accept(cache);
      assertThat(rig.server().keys("*"), is(empty()));
    }
  }

  @Test
  void aPutIsRefusedAndOnceItsWriterHasRunTheOldValueIsGone() {
    Database database = new Database();
    Cache<String, String> cache = rig.node(database.behind(new HoldfastConfiguration<>()));
    cache.put("k", "old");
    fill();

    assertThat(
        assertThrows(CacheException.class, () -> cache.put("k", "new")).getMessage(),
        containsString("maxmemory"));

    assertThat(cache.get("k"), is("new"));
  }

  @Test
  void missesAreNotTracked() {
    Cache<String, String> cache = rig.node();
    cache.put("hit", "v");

    cache.getAll(Set.of("hit", "a", "b", "c"));

    assertThat(rig.server().text("INFO", "stats"), containsString("tracking_total_keys:1\r"));
  }

  @Test
  void redisHearsOfNearHitsAndOnlyOfThose() {
    rig.server()
        .run(
            "CONFIG",
            "SET",
            "maxmemory-policy",
            "allkeys-lfu",
            "lfu-log-factor",
            0,
            "lfu-decay-time",
            0);
    rig.<AutoCloseable>own(
        () -> rig.server().run("CONFIG", "SET", "maxmemory-policy", "noeviction"));
    Cache<String, String> cache =
        rig.node(Rig.url(rig.server().address(), "timeout=60s&heartbeat=100ms"));
    cache.putAll(Map.of("hot", "v", "cold", "v"));
    cache.getAll(Set.of("hot", "cold"));
    long before = (Long) rig.server().run("OBJECT", "FREQ", Rig.ENTRY + "cold}");

    eventually(() -> cache.get("hot") == null ? 0 : rig.server().calls("touch"), greaterThan(2L));

    assertThat(
        (Long) rig.server().run("OBJECT", "FREQ", Rig.ENTRY + "hot}"), greaterThan(before + 2));
    assertThat(rig.server().run("OBJECT", "FREQ", Rig.ENTRY + "cold}"), is(before));
  }

  @Test
  void aListenerDoesNotPutRepliesUnderTheLimitForSubscribers() throws IOException {
    Server server = rig.own(new Server("client-output-buffer-limit pubsub 64kb 0 0"));
    Cache<String, String> cache = rig.node(Rig.url(server.address(), Rig.RELAXED));
    String large = "x".repeat(1 << 20);
    cache.put("k", large);
    Ear.on(cache);

    assertThat(cache.get("k"), is(large));
    assertThat(cache.invoke("k", (entry, arguments) -> entry.getValue()), is(large));
  }
}
