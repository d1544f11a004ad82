package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.notNullValue;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastCache;
import dev.holdfast.RedisState;
import dev.holdfast.redis.testing.Await;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Peer;
import dev.holdfast.redis.testing.Relay;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Server;
import dev.holdfast.testing.Jvm;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * One server and things that go wrong with it. Timeouts are short, so only outcomes are awaited.
 */
class FailuresTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static final String BRISK = "timeout=500ms&heartbeat=100ms&lock-time=500ms";

  /**
   * Opening is tried again, since a JVM's first connection can take longer than a brisk timeout.
   */
  private static Cache<String, String> briskNode(String address) {
    AtomicReference<Cache<String, String>> node = new AtomicReference<>();
    eventually(
        () -> node.updateAndGet(unused -> rig.node(Rig.url(address, BRISK))), is(notNullValue()));
    return node.get();
  }

  @Test
  void afterARestartNoNodeStaysStale() throws IOException {
    Server server = rig.own(new Server());
    String url = Rig.url(server.address(), Rig.RELAXED);
    Cache<String, String> cache = rig.node(url);
    Jvm peer = rig.peer(url);
    Ear ear = Ear.on(cache);
    peer.ask("put", "k", "old");
    eventually(ear::heard, hasSize(1));
    assertThat(cache.get("k"), is("old"));
    assertThat(peer.ask("get", "k"), is("old"));

    server.kill();
    server.start();

    eventually(() -> cache.get("k"), is(nullValue()));
    eventually(() -> peer.ask("get", "k"), is("null"));
    peer.ask("put", "k", "new");
    assertThat(peer.ask("get", "k"), is("new"));
    eventually(ear::heard, contains("CREATED k null>old", "CREATED k null>new"));
    cache.put("k", "newer");
    eventually(() -> peer.ask("get", "k"), is("newer"));
  }

  @Test
  void afterACutConnectionNoNodeStaysStale() throws IOException {
    Relay relay = rig.own(new Relay(rig.server()));
    Cache<String, String> cache = rig.node();
    Jvm peer = rig.peer(Rig.url(relay.address(), Rig.RELAXED));
    cache.put("k", "old");
    assertThat(peer.ask("get", "k"), is("old"));

    relay.cutAndRefuse();
    cache.put("k", "new");
    relay.mend();

    eventually(() -> peer.ask("get", "k"), is("new"));
  }

  @Test
  void aKilledHoldersLockExpires() throws IOException {
    Cache<String, String> cache = rig.node();
    Jvm peer = rig.peer(Rig.url(rig.server().address(), "timeout=60s&lock-time=500ms"));
    cache.put("n", "1");
    peer.ask("hold", "n");

    peer.kill();
    Peer.increment(cache, "n", 1);

    assertThat(cache.get("n"), is("3"));
  }

  @Test
  void whileTheServerIsDownEveryCallFailsAndNamesIt() throws IOException {
    Server server = rig.own(new Server());
    Cache<String, String> cache = briskNode(server.address());

    server.kill();

    for (Runnable call :
        List.<Runnable>of(
            () -> cache.get("k"),
            () -> cache.getAll(Set.of("k")),
            () -> cache.containsKey("k"),
            () -> cache.put("k", "v"),
            () -> cache.putAll(Map.of("k", "v")),
            () -> cache.putIfAbsent("k", "v"),
            () -> cache.remove("k"),
            () -> cache.invoke("k", (entry, arguments) -> null),
            () -> cache.forEach(entry -> {}),
            cache::removeAll,
            cache::clear,
            () -> rig.node(Rig.url(server.address(), BRISK)))) {
      assertThat(
          assertThrows(CacheException.class, call::run).getMessage(),
          stringContainsInOrder("books", server.address()));
    }
    server.start();
    eventually(() -> cache.containsKey("k"), is(false));
  }

  @Test
  void aSilentServerTimesOut() throws IOException {
    Relay relay = rig.own(new Relay(rig.server()));
    Cache<String, String> cache = briskNode(relay.address());

    relay.holdReplies();

    assertThat(
        assertThrows(CacheException.class, () -> cache.put("k", "v")).getMessage(),
        containsString(relay.address()));
    assertThat(
        assertThrows(CacheException.class, () -> cache.get("k")).getMessage(),
        containsString(relay.address()));
  }

  @Test
  void aWriteWhoseReplyIsLostFailsAndIsNotRepeated() throws IOException {
    Relay relay = rig.own(new Relay(rig.server()));
    Cache<String, String> cache = rig.node(Rig.url(relay.address(), Rig.RELAXED));
    Cache<String, String> other = rig.node();
    other.put("k", "before");
    relay.holdReplies();
    var write =
        Await.inThread(
            () -> assertThrows(CacheException.class, () -> cache.put("k", "unanswered")));
    eventually(() -> other.get("k"), is("unanswered"));
    other.put("k", "later");

    relay.cut();

    assertThat(write.join().getMessage(), stringContainsInOrder(relay.address(), "may or may not"));
    assertThat(cache.get("k"), is("later"));
  }

  @Test
  void aReadWhoseReplyIsLostIsRepeated() throws IOException {
    Relay relay = rig.own(new Relay(rig.server()));
    Cache<String, String> cache = rig.node(Rig.url(relay.address(), Rig.RELAXED));
    cache.put("k", "v");
    long before = rig.server().reads();
    relay.holdReplies();
    var read = Await.inThread(() -> cache.get("k"));
    eventually(() -> rig.server().reads(), greaterThan(before));

    relay.cut();

    assertThat(read.join(), is("v"));
  }

  @Test
  void aProcessorOutlastsAReconnection() throws IOException {
    Relay relay = rig.own(new Relay(rig.server()));
    Cache<String, String> cache = rig.node(Rig.url(relay.address(), Rig.RELAXED));

    cache.invoke(
        "k",
        (entry, arguments) -> {
          relay.cut();
          entry.setValue("v");
          return cache.get("another key, to wait for the new connection");
        });

    assertThat(cache.get("k"), is("v"));
  }

  @Test
  void aWaitingThreadCanBeInterrupted() throws IOException {
    Relay relay = rig.own(new Relay(rig.server()));
    Cache<String, String> cache = rig.node(Rig.url(relay.address(), Rig.RELAXED));
    relay.holdReplies();

    Thread.currentThread().interrupt();
    CacheException failure = assertThrows(CacheException.class, () -> cache.get("k"));

    assertThat(Thread.interrupted(), is(true));
    assertThat(failure.getCause(), is(instanceOf(InterruptedException.class)));
  }

  @Test
  void closingFailsACallThatIsWaiting() throws IOException {
    Relay relay = rig.own(new Relay(rig.server()));
    Cache<String, String> cache = rig.node(Rig.url(relay.address(), Rig.RELAXED));
    relay.holdReplies();
    var read =
        Await.inThread(() -> assertThrows(IllegalStateException.class, () -> cache.get("k")));
    eventually(() -> rig.server().calls("evalsha"), is(1L));

    cache.close();

    assertThat(read.join().getMessage(), containsString("closed"));
  }

  @Test
  void forgottenScriptsAreSentAgain() {
    Cache<String, String> cache = rig.node();
    cache.put("k", "old");

    rig.server().run("SCRIPT", "FLUSH");

    assertThat(cache.getAndPut("k", "new"), is("old"));
  }

  /** An interrupted thread cannot wait, so its failure shows whether the call tried to. */
  @Test
  void onceAServerIsKnownToBeHungCallsDoNotWaitForIt() throws IOException {
    Server server = rig.own(new Server());
    Cache<String, String> cache = briskNode(server.address());
    server.freeze();

    eventually(
        () -> {
          Thread.currentThread().interrupt();
          try {
            return assertThrows(CacheException.class, () -> cache.get("k")).getMessage();
          } finally {
            Thread.interrupted();
          }
        },
        allOf(containsString(server.address()), not(containsString("interrupted"))));
    assertThat(cache.unwrap(HoldfastCache.class).redisState(), is(RedisState.DOWN));

    server.thaw();
    eventually(() -> cache.getAndPut("k", "v"), is("v"));
  }

  @Test
  void aNodeThatOnlyReadsLeavesAMasterThatHasBecomeAReplica() throws IOException {
    Server old = rig.own(new Server());
    Relay endpoint = rig.own(new Relay(old));
    rig.node(Rig.url(old.address(), Rig.RELAXED)).put("k", "old");
    rig.node().put("k", "new");
    Cache<String, String> reader =
        rig.node(Rig.url(endpoint.address(), "timeout=60s&heartbeat=100ms"));
    Ear ear = Ear.on(reader);
    assertThat(reader.get("k"), is("old"));

    endpoint.leadTo(rig.server());
    Server gone = rig.own(new Server());
    gone.kill();
    old.run("REPLICAOF", Server.HOST, gone.port);

    eventually(() -> reader.get("k"), is("new"));
    eventually(() -> rig.server().text("PUBSUB", "CHANNELS"), containsString("changes"));
    rig.node().remove("k");
    eventually(ear::heard, contains("REMOVED k new>new"));
  }
}
