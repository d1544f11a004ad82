package dev.holdfast.redis.released;

import static dev.holdfast.redis.testing.Await.eventually;
import static dev.holdfast.redis.testing.Await.inThread;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;

import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.Codec;
import dev.holdfast.redis.released.Samples.Sample;
import dev.holdfast.redis.testing.Await;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Server;
import io.lettuce.core.RedisClient;
import io.lettuce.core.codec.StringCodec;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.cache.CacheManager;

/** Prints what the Holdfast jars on the class path put into Redis, as a {@link Recording}. */
final class Recorder {
  private static final String HEADER =
      """
      # What %s and %s put into Redis %s, on Java %s.
      # Do not edit it, or record it again with other jars: it stands for the data that users have.
      #
      # Recorder wrote it: it starts a server, calls the public API, and prints the keys and messages.
      # In integrations/redis, with those two jars in $RELEASE and the module's other test
      # dependencies in $LIBRARIES:
      #
      #   java -cp "$RELEASE:target/test-classes:$LIBRARIES" dev.holdfast.redis.released.Recorder
      #
      # A [scene] is the server's time in milliseconds, and the commands that rebuild what it held.
      # A backslash and two hexadecimal digits are one byte.
      """;

  private final Server server;
  private final List<CacheManager> nodes = new ArrayList<>();

  private Recorder(Server server) {
    this.server = server;
  }

  public static void main(String[] arguments) throws IOException {
    try (Server server = new Server()) {
      System.out.print(
          HEADER.formatted(
              jarOf(HoldfastCache.class),
              jarOf(Codec.class),
              server.text("INFO", "server").replaceAll("(?s).*redis_version:(\\S+).*", "$1"),
              Runtime.version().feature()));
      Recorder recorder = new Recorder(server);
      recorder.entries("plain", Samples.withoutCodec(), Samples.plain());
      recorder.entries("codec", Samples.withCodec(), Samples.coded());
      recorder.names();
      recorder.deadlines();
      recorder.shadows();
      recorder.claims();
      recorder.events();
    }
  }

  private static Path jarOf(Class<?> type) {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().getPath())
        .getFileName();
  }

  private void entries(
      String scene, HoldfastConfiguration<Object, Object> configuration, List<Sample> samples) {
    HoldfastCache<Object, Object> cache = node(configuration);
    samples.forEach(sample -> cache.put(sample.key(), sample.value()));
    printKeys(scene);
    reset();
  }

  private void names() {
    manager("&prefix=" + Samples.ODD_PREFIX)
        .createCache(Samples.ODD_CACHE, new HoldfastConfiguration<>())
        .put("k", "v");
    printKeys("names");
    reset();
  }

  private void deadlines() {
    Duration hour = Duration.ofHours(1);
    node().put("eternal", "v");
    node().put("own", "v", EntryOptions.ttl(hour.multipliedBy(2)));
    node(new HoldfastConfiguration<>().setExpireAfterWrite(hour.multipliedBy(3)))
        .put("written", "v");
    node(new HoldfastConfiguration<>().setExpireAfterAccess(hour)).put("idle", "v");
    node(new HoldfastConfiguration<>()
            .setExpireAfterAccess(hour)
            .setExpireAfterWrite(Samples.CENTURY))
        .put("limited", "v");
    printKeys("deadlines");
    reset();
  }

  /** The only listener leaves before an entry expires, so nobody announces that. */
  private void shadows() {
    HoldfastCache<String, String> cache = node();
    Ear.on(cache);
    cache.put("alive", "a", EntryOptions.ttl(Duration.ofHours(1)));
    cache.put("expired", "e", EntryOptions.ttl(Duration.ofSeconds(3)));
    eventually(() -> server.run("ZCARD", "holdfast:1:books:due"), is(2L));
    cache.close();
    eventually(() -> server.run("EXISTS", Rig.ENTRY + "expired}"), is(0L));
    printKeys("shadows");
    reset();
  }

  /** One node runs a processor, another waits for its lock, and a third loads. */
  private void claims() {
    CountDownLatch printed = new CountDownLatch(1);
    HoldfastCache<String, String> holder = node();
    HoldfastCache<String, String> waiter = node();
    HoldfastCache<String, String> loader = node();
    holder.put("locked", "v");
    List<CompletableFuture<?>> calls = new ArrayList<>();
    calls.add(inThread(() -> holder.invoke("locked", (entry, arguments) -> after(printed))));
    eventually(() -> server.keys("*:l:{*"), hasSize(1));
    calls.add(inThread(() -> waiter.invoke("locked", (entry, arguments) -> "v")));
    calls.add(inThread(() -> loader.get("loading", key -> after(printed))));
    eventually(() -> server.keys("*:[tf]:{*"), hasSize(2));
    printKeys("claims");
    printed.countDown();
    calls.forEach(CompletableFuture::join);
    reset();
  }

  private static String after(CountDownLatch latch) {
    Await.latch(latch);
    return "v";
  }

  private void events() {
    List<List<String>> messages = new CopyOnWriteArrayList<>();
    try (RedisClient client = RedisClient.create("redis://" + server.address());
        var subscriber = client.connectPubSub(new StringCodec(ISO_8859_1))) {
      subscriber.addListener(
          new RedisPubSubAdapter<>() {
            @Override
            public void message(String channel, String message) {
              messages.add(List.of("PUBLISH", channel, message));
            }
          });
      subscriber.sync().subscribe("holdfast:1:books:changes:0", "holdfast:1:books:expiries:0");
      HoldfastCache<String, String> cache = node();
      Ear.on(cache);
      cache.put("k", "a");
      cache.put("k", "b");
      cache.remove("k");
      cache.put("k", "c", EntryOptions.ttl(Duration.ofMillis(100)));
      eventually(() -> messages, hasSize(5));
    }
    printScene("events");
    messages.forEach(message -> print(message.toArray()));
    reset();
  }

  private CacheManager manager(String options) {
    CacheManager manager =
        Rig.manager("redis=" + Rig.url(server.address(), "timeout=60s&lock-time=60m" + options));
    nodes.add(manager);
    return manager;
  }

  private HoldfastCache<String, String> node() {
    return node(new HoldfastConfiguration<>());
  }

  private <K, V> HoldfastCache<K, V> node(HoldfastConfiguration<K, V> configuration) {
    return (HoldfastCache<K, V>) manager("").createCache(Rig.CACHE, configuration);
  }

  private void reset() {
    nodes.forEach(CacheManager::close);
    nodes.clear();
    server.run("FLUSHALL");
  }

  private void printScene(String scene) {
    System.out.print("\n[" + scene + "]\n");
    print("TIME", Recording.now(server));
  }

  /** Sorted sets come last, so that a node which polls one finds the keys that it names. */
  private void printKeys(String scene) {
    printScene(scene);
    for (String type : List.of("string", "zset")) {
      server.keys("*").stream()
          .filter(name -> server.run("TYPE", name).equals(type))
          .forEach(this::printKey);
    }
  }

  private void printKey(String name) {
    if (server.run("TYPE", name).equals("zset")) {
      for (Object member : (List<?>) server.run("ZRANGE", name, 0, -1)) {
        print("ZADD", name, server.run("ZSCORE", name, member), member);
      }
    } else {
      print("SET", name, server.run("GET", name));
    }
    long left = (Long) server.run("PTTL", name);
    if (left >= 0) {
      print("PEXPIRE", name, left);
    }
  }

  private static void print(Object... words) {
    System.out.print(
        Stream.of(words)
            .map(word -> Recording.escape(word.toString()))
            .collect(Collectors.joining(" ", "", "\n")));
  }
}
