package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.is;

import dev.holdfast.redis.testing.Await;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Peer;
import dev.holdfast.redis.testing.Relay;
import dev.holdfast.redis.testing.Rig;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryUpdatedListener;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class EventsTest {
  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void everyNodeHearsEachChangeOnce() {
    Cache<String, String> listening = rig.node();
    Cache<String, String> deaf = rig.node();
    Ear own = Ear.on(listening);
    Ear configured = new Ear();
    rig.node(
        new MutableConfiguration<String, String>()
            .addCacheEntryListenerConfiguration(configured.configuration(false)));

    deaf.put("k", "1");
    listening.put("k", "2");
    deaf.remove("k");

    for (Ear ear : List.of(own, configured)) {
      eventually(ear::heard, contains("CREATED k null>1", "UPDATED k 1>2", "REMOVED k 2>2"));
    }
  }

  @Test
  void racingNodesHearOneKeysChangesInOneOrder() {
    List<Cache<String, String>> nodes = List.of(rig.node(), rig.node(), rig.node());
    List<Ear> ears = List.of(new Ear(), new Ear());
    nodes.get(0).registerCacheEntryListener(ears.get(0).configuration(true));
    nodes.get(1).registerCacheEntryListener(ears.get(1).configuration(false));

    nodes.stream()
        .map(node -> Await.inThread(() -> Peer.increment(node, "n", 75)))
        .toList()
        .forEach(CompletableFuture::join);

    List<String> expected = new ArrayList<>(List.of("CREATED n null>1"));
    IntStream.range(1, 450).forEach(i -> expected.add("UPDATED n " + i + ">" + (i + 1)));
    ears.forEach(ear -> eventually(ear::heard, is(expected)));
  }

  @Test
  void aListenerThatReadsTheKeyFindsTheChange() {
    Cache<String, String> writer = rig.node();
    Cache<String, String> reader = rig.node();
    writer.put("k", "old");
    reader.get("k");
    CompletableFuture<String> found = new CompletableFuture<>();
    CacheEntryUpdatedListener<String, String> listener = events -> found.complete(reader.get("k"));
    reader.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, true));

    writer.put("k", "new");

    assertThat(found.join(), is("new"));
  }

  @Test
  void aBlockedListenerHoldsUpNeitherOtherKeysNorOtherNodes() {
    Cache<String, String> writer = rig.node();
    Cache<String, String> listening = rig.node();
    CountDownLatch otherKeyHeard = new CountDownLatch(1);
    CacheEntryCreatedListener<String, String> listener =
        events -> {
          if (events.iterator().next().getKey().equals("slow")) {
            Await.latch(otherKeyHeard);
          }
          otherKeyHeard.countDown();
        };
    listening.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, true));

    writer.put("slow", "1");
    writer.put("slow", "2");
    assertThat(listening.get("slow"), is("2"));
    writer.put("quick", "1");

    Await.latch(otherKeyHeard);
  }

  @Test
  void changesWhileDisconnectedAreMissedAndLaterOnesHeard() throws IOException {
    Relay relay = rig.own(new Relay(rig.server()));
    Cache<String, String> listening = rig.node(Rig.url(relay.address(), Rig.RELAXED));
    Cache<String, String> writer = rig.node();
    Ear ear = Ear.on(listening);

    relay.cutAndRefuse();
    writer.put("k", "missed");
    relay.mend();
    eventually(() -> listening.get("k"), is("missed"));
    writer.put("k", "heard");

    eventually(ear::heard, contains("UPDATED k missed>heard"));
  }

  @Test
  void nothingIsPublishedOnceNobodyListens() {
    Cache<String, String> cache = rig.node();
    var listener = new Ear().configuration(true);
    cache.registerCacheEntryListener(listener);
    cache.deregisterCacheEntryListener(listener);

    cache.put("k", "v");

    assertThat(rig.server().calls("publish"), is(0L));
  }

  @Test
  void anotherDatabaseOrPrefixIsAnotherCache() {
    Ear ear = Ear.on(rig.node());
    Cache<String, String> inDatabase =
        rig.node("redis://" + rig.server().address() + "/3?" + Rig.RELAXED);
    Cache<String, String> withPrefix = rig.node(rig.url() + "&prefix=shop");

    inDatabase.put("k", "database");
    withPrefix.put("k", "prefix");
    rig.<String, String>node().put("k", "same");

    eventually(ear::heard, contains("CREATED k null>same"));
  }

  private static void listenAsynchronously(Cache<String, String> cache, Consumer<String> onUpdate) {
    CacheEntryUpdatedListener<String, String> listener =
        events -> events.forEach(event -> onUpdate.accept(event.getValue()));
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, false));
  }

  /** Events have a connection of their own, for which a write waits and a read does not. */
  private static void awaitArrivalOfEvents(Cache<String, String> listening) {
    assertThat(listening.remove("absent"), is(false));
  }

  @Test
  void otherNodesEventsHoldBackNoLocalWriter() {
    Cache<String, String> writer = rig.node();
    Cache<String, String> listening = rig.node();
    Map<String, String> batch = new HashMap<>();
    IntStream.range(0, 4200).forEach(i -> batch.put("k" + i, "v"));
    writer.putAll(batch);
    CountDownLatch written = new CountDownLatch(1);
    AtomicInteger heard = new AtomicInteger();
    listenAsynchronously(
        listening,
        value -> {
          Await.latch(written);
          heard.incrementAndGet();
        });
    writer.putAll(batch);
    IntStream.range(0, 1100).forEach(i -> writer.put("k0", "again"));
    awaitArrivalOfEvents(listening);

    var unused =
        Await.inThread(
            () -> {
              listening.put("k0", "own");
              written.countDown();
              return null;
            });

    Await.latch(written);
    eventually(heard::get, is(4200 + 1100 + 1));
  }

  @Test
  void anAsynchronousListenersBacklogIsBounded() {
    Cache<String, String> writer = rig.node();
    Cache<String, String> listening = rig.node();
    String mebibyte = "x".repeat(1 << 20);
    writer.put("k", mebibyte);
    CountDownLatch written = new CountDownLatch(1);
    List<Integer> lengths = new CopyOnWriteArrayList<>();
    listenAsynchronously(
        listening,
        value -> {
          Await.latch(written);
          lengths.add(value.length());
        });
    for (int i = 0; i < 40; i++) {
      writer.put("k", mebibyte);
      awaitArrivalOfEvents(listening);
    }

    written.countDown();

    eventually(
        () -> {
          writer.put("k", ".");
          return lengths;
        },
        hasItem(1));
    assertThat("events of 2 MiB that fit in 64", lengths.indexOf(1), is(32));
  }
}
