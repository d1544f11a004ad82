package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.OnRedisFailure;
import dev.holdfast.RedisState;
import dev.holdfast.redis.testing.Await;
import dev.holdfast.redis.testing.Database;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Relay;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Server;
import dev.holdfast.redis.testing.Warnings;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CompletionListenerFuture;
import org.hibernate.cache.spi.support.SimpleTimestamper;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** {@code on-redis-failure=bypass}. Mostly one node loses its way to a server that lives on. */
class BypassTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static final String TIMESTAMPS = "default-update-timestamps-region";

  private Relay relay;

  @BeforeEach
  void openRelay() throws IOException {
    relay = rig.own(new Relay(rig.server()));
  }

  private static <K, V> HoldfastConfiguration<K, V> bypassing() {
    return new HoldfastConfiguration<K, V>().setOnRedisFailure(OnRedisFailure.BYPASS);
  }

  private String url() {
    return Rig.url(relay.address(), Rig.RELAXED);
  }

  private void cutOff(HoldfastCache<?, ?> cache) {
    relay.cutAndRefuse();
    eventually(cache::redisState, is(RedisState.DOWN));
  }

  @Test
  void aCacheStartsWithoutItsServerAndUsesItOnceItIsThere() {
    relay.cutAndRefuse();
    CacheManager manager = rig.own(Rig.manager("redis=" + url()));
    HoldfastCache<String, String> cache =
        (HoldfastCache<String, String>)
            manager.createCache(Rig.CACHE, BypassTest.<String, String>bypassing());
    Ear ear = Ear.on(cache);

    assertThat(cache.get("k", key -> "loaded"), is("loaded"));
    assertThat(cache.redisState(), is(RedisState.DOWN));
    assertThrows(
        CacheException.class, () -> manager.createCache("strict", new MutableConfiguration<>()));

    relay.mend();
    eventually(cache::redisState, is(RedisState.UP));
    rig.node().put("k", "v");
    assertThat(cache.get("k"), is("v"));
    eventually(ear::heard, contains("CREATED k null>v"));
  }

  @Test
  void aWrongPasswordIsNoOutage() throws IOException {
    Server server = rig.own(new Server("requirepass right"));

    assertThat(
        assertThrows(
                CacheException.class,
                () -> rig.node(Rig.url(":wrong@" + server.address(), Rig.RELAXED), bypassing()))
            .getMessage(),
        containsString("WRONGPASS"));
  }

  @Test
  void readsMissLoadersAndWritersRunAndNothingIsStored() {
    Database database = new Database();
    HoldfastCache<String, String> cache =
        rig.node(url(), database.behind(bypassing()).setStatisticsEnabled(true));
    cache.putAll(Map.of("a", "old", "b", "old", "c", "old"));
    cache.get("a");
    Ear ear = Ear.on(cache);
    cutOff(cache);

    cache.put("a", "new");
    cache.putAll(Map.of("d", "new"));
    cache.remove("b");
    cache.removeAll(Set.of("c"));

    Map<String, String> rows = Map.of("a", "new", "d", "new");
    assertThat(database.rows, is(rows));
    assertThat(cache.get("a"), is("new"));
    assertThat(cache.getAll(Set.of("a", "b", "c", "d")), is(rows));
    assertThat(cache.containsKey("a"), is(false));
    assertThat(cache.timeToLive("a"), is(Optional.empty()));
    assertThat(cache.iterator().hasNext(), is(false));
    assertThat(List.of(cache.stats().puts(), cache.stats().misses()), contains(3L, 5L));
    assertThat(ear.heard(), is(empty()));
  }

  @Test
  void whatMustBeAtomicOrMustKnowTheKeysStillThrows() {
    Database database = new Database();
    HoldfastCache<String, String> cache = rig.node(url(), database.behind(bypassing()));
    cutOff(cache);

    for (Runnable call :
        List.<Runnable>of(
            () -> cache.putIfAbsent("k", "v"),
            () -> cache.replace("k", "v"),
            () -> cache.replace("k", "v", "w"),
            () -> cache.remove("k", "v"),
            () -> cache.getAndPut("k", "v"),
            () -> cache.getAndRemove("k"),
            () -> cache.getAndReplace("k", "v"),
            () -> cache.invoke("k", (entry, arguments) -> null),
            cache::removeAll,
            () -> cache.getCacheManager().destroyCache(Rig.CACHE))) {
      assertThat(
          assertThrows(CacheException.class, call::run).getMessage(),
          containsString(relay.address()));
    }
    assertThat(database.rows, is(Map.of()));
  }

  static Stream<Consumer<HoldfastCache<String, String>>> changes() {
    return Stream.of(
        cache -> cache.put("k", "new"),
        cache -> cache.putAll(Map.of("k", "new")),
        cache -> cache.remove("k"),
        cache -> cache.removeAll(Set.of("k")),
        cache -> cache.removePrefix("k"),
        cache -> cache.removeIf("k"::equals),
        Cache::removeAll,
        Cache::clear,
        cache -> {
          Ear.on(cache);
          cache.put("k", "new");
        },
        cache -> {
          CompletionListenerFuture done = new CompletionListenerFuture();
          cache.loadAll(Set.of("k"), /* replaceExistingValues= */ true, done);
          eventually(done::isDone, is(true));
        });
  }

  @ParameterizedTest
  @MethodSource("changes")
  void aChangeIsMadeGoodBeforeTheNodeNextAsksRedisAnything(
      Consumer<HoldfastCache<String, String>> change) {
    HoldfastCache<String, String> cache =
        rig.node(
            url(), BypassTest.<String, String>bypassing().setCacheLoaderFactory(Database::new));
    cache.put("k", "old");
    cutOff(cache);

    change.accept(cache);
    relay.mend();
    eventually(() -> cache.replace("another key", "v"), is(false));

    assertThat(rig.server().keys(Rig.ENTRY + "*"), is(empty()));
  }

  @Test
  void anIdleNodeMakesGoodTooAndOnlyWhatChanged() {
    HoldfastCache<String, String> cache = rig.node(url(), bypassing());
    Cache<String, String> other = rig.node();
    other.putAll(Map.of("changed", "old", "kept", "old"));
    Ear ear = Ear.on(other);
    cutOff(cache);
    cache.put("changed", "new");
    assertThat("what other nodes see meanwhile", other.get("changed"), is("old"));

    relay.mend();

    eventually(() -> other.getAll(Set.of("changed", "kept")), is(Map.of("kept", "old")));
    eventually(ear::heard, contains("REMOVED changed old>old"));
  }

  @Test
  void pastTheBoundTheWholeCacheIsCleared() {
    HoldfastCache<Object, String> cache = rig.node(url(), bypassing());
    cache.put("untouched", "v");
    cutOff(cache);

    cache.removeAll(IntStream.rangeClosed(0, 10_000).boxed().collect(Collectors.toSet()));
    relay.mend();

    eventually(() -> rig.server().keys("*"), is(empty()));
  }

  @Test
  void aWriterThatRanJustBeforeTheOutageRunsOnceAndLeavesNoLock() {
    Database database = new Database();
    HoldfastCache<String, String> cache = rig.node(url(), database.behind(bypassing()));
    cache.put("k", "old");
    AtomicInteger writes = new AtomicInteger();
    database.afterWrite =
        () -> {
          writes.incrementAndGet();
          cutOff(cache);
        };

    cache.put("k", "new");
    relay.mend();

    assertThat(writes.get(), is(1));
    eventually(() -> rig.server().keys("*"), is(empty()));
  }

  @Test
  void aCallerWhoHasWrittenDoesNotJoinAnOlderLoad() {
    HoldfastCache<String, String> cache = rig.node(url(), bypassing());
    cutOff(cache);

    String loaded =
        cache.get(
            "k",
            key -> {
              cache.remove("k");
              return Await.inThread(() -> cache.get("k", again -> "new")).join() + " after old";
            });

    assertThat(loaded, is("new after old"));
  }

  @Test
  void aServerThatIsLoadingIsBypassed() throws IOException {
    Server server =
        rig.own(
            new Server(
                "enable-debug-command yes",
                "key-load-delay 100000",
                "loading-process-events-interval-bytes 1024",
                "rdbcompression no"));
    HoldfastCache<String, String> cache =
        rig.node(Rig.url(server.address(), Rig.RELAXED), bypassing());
    cache.put("k", "stored");
    server.run("DEBUG", "POPULATE", 2000, "filler", 2000);

    var unused = Await.inThread(() -> server.run("DEBUG", "RELOAD"));
    eventually(() -> server.text("INFO", "persistence"), containsString("\nloading:1"));

    assertThat(cache.get("k", key -> "loaded"), is("loaded"));
    cache.put("k", "new");
    eventually(cache::redisState, is(RedisState.DOWN));
  }

  @Test
  void aPutThatAFullServerRefusesRemovesTheOldValue() throws IOException {
    Server server = rig.own(new Server());
    HoldfastCache<String, String> cache =
        rig.node(Rig.url(server.address(), Rig.RELAXED), bypassing());
    cache.putAll(Map.of("a", "old", "b", "old", "kept", "old"));
    server.run("CONFIG", "SET", "maxmemory", 1);

    cache.put("a", "new");
    cache.putAll(Map.of("b", "new"));

    assertThat(cache.redisState(), is(RedisState.FULL));
    assertThat(server.keys("*"), contains(Rig.ENTRY + "kept}"));
    assertThat(cache.get("kept"), is("old"));
  }

  @Test
  void hibernatesTimestampsNeverSayThatATableIsOlderThanItIs() {
    Cache<String, Long> cache =
        rig.own(Rig.manager("redis=" + url())).createCache(TIMESTAMPS, bypassing());
    Cache<String, Long> strict =
        rig.own(Rig.manager("redis=" + rig.url()))
            .createCache(TIMESTAMPS, new MutableConfiguration<>());
    long start = SimpleTimestamper.next();
    assertThat("one that Redis has lost", cache.get("Author"), greaterThan(start));
    assertThat(
        "is set again",
        cache.get("Author"),
        both(greaterThan(start)).and(lessThan(Long.MAX_VALUE)));
    cache.put("Book", start);
    cutOff((HoldfastCache<?, ?>) cache);

    long changed = SimpleTimestamper.next();
    cache.put("Book", changed);
    assertThat(cache.get("Book"), greaterThan(changed));
    relay.mend();

    eventually(() -> strict.get("Book"), greaterThan(changed));
  }

  @Test
  void whatCanLeaveAnEntryStaleForGoodIsWarnedOf() {
    Warnings warnings = rig.own(new Warnings());
    rig.node(url(), bypassing().setExpireAfterWrite(Duration.ofHours(1)));
    assertThat(warnings.about("no deadline"), is(empty()));
    rig.node(url(), bypassing().setExpireAfterAccess(Duration.ofHours(1)));
    HoldfastCache<String, String> cache = rig.node(url(), bypassing());
    assertThat(warnings.about("no deadline"), hasSize(2));

    cutOff(cache);
    cache.remove("k");
    cache.close();

    assertThat(warnings.about("closed before"), contains(containsString("1 of its keys")));
  }

  @Test
  void aNodeThatOnlyReadsBypassesAServerThatTakesNoWrites() throws IOException {
    Server server = rig.own(new Server());
    String url = Rig.url(server.address(), "timeout=60s&heartbeat=50ms");
    HoldfastCache<String, String> reader = rig.node(url, bypassing());
    Cache<String, String> strict =
        reader.getCacheManager().createCache("strict", new MutableConfiguration<>());
    strict.put("k", "v");
    reader.put("k", "old");

    server.run("CONFIG", "SET", "min-replicas-to-write", 1);

    eventually(() -> reader.get("k"), is(nullValue()));
    assertThat(reader.redisState(), is(RedisState.DOWN));
    assertThat(strict.get("k"), is("v"));
  }

  @Test
  void anAtomicCallWaitsUntilOtherNodesHaveHadTimeToMakeGood() {
    HoldfastCache<String, String> cache = rig.node(url(), bypassing());
    cutOff(cache);
    relay.mend();

    eventually(() -> cache.getAndPut("k", "v"), is("v"));

    assertThat(cache.redisState(), is(RedisState.UP));
  }
}
