package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.startsWith;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.OnRedisFailure;
import dev.holdfast.redis.testing.Await;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Server;
import dev.holdfast.testing.Jvm;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Three masters, of which the first has a replica. */
class ClusterTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static final int SLOTS = 16384;

  private final List<Server> servers = new ArrayList<>();
  private final Map<String, String> sample = new HashMap<>();
  private String url;

  @BeforeEach
  void startCluster() throws IOException {
    List<Integer> busPorts = Stream.generate(Server::freePort).limit(4).toList();
    for (int i = 0; i < 4; i++) {
      Server server = rig.own(new Server("cluster-enabled yes", "cluster-port " + busPorts.get(i)));
      server.run("CLUSTER", "SET-CONFIG-EPOCH", i + 1);
      if (i < 3) {
        server.run("CLUSTER", "ADDSLOTSRANGE", SLOTS * i / 3, SLOTS * (i + 1) / 3 - 1);
      }
      for (int other = 0; other < i; other++) {
        server.run("CLUSTER", "MEET", Server.HOST, servers.get(other).port, busPorts.get(other));
      }
      servers.add(server);
    }
    eventually(() -> servers.get(3).text("CLUSTER", "REPLICATE", id(0)), is("OK"));
    for (Server server : servers) {
      eventually(() -> server.text("CLUSTER", "INFO"), containsString("cluster_state:ok"));
    }
    url =
        Rig.url(
            servers.get(0).address() + "," + servers.get(1).address(),
            "timeout=60s&heartbeat=200ms");
    IntStream.range(0, 40).forEach(i -> sample.put("key" + i, "old"));
  }

  private String id(int server) {
    return servers.get(server).text("CLUSTER", "MYID");
  }

  @Test
  void entriesEventsAndScansSpanTheMastersAndFollowASlot() {
    Cache<String, String> writer = rig.node(url);
    Cache<String, String> reader = rig.node(url);
    Ear ear = Ear.on(reader);

    writer.putAll(sample);

    servers.subList(0, 3).forEach(master -> assertThat(master.keys("*"), is(not(empty()))));
    Map<String, String> walked = new HashMap<>();
    reader.forEach(entry -> walked.put(entry.getKey(), entry.getValue()));
    assertThat(walked, is(sample));
    assertThat(reader.getAll(sample.keySet()), is(sample));

    String entry = servers.get(1).keys("*").get(0);
    String key = entry.substring(Rig.ENTRY.length(), entry.length() - 1);
    Object slot = servers.get(1).run("CLUSTER", "KEYSLOT", entry);
    servers.get(2).run("CLUSTER", "SETSLOT", slot, "IMPORTING", id(1));
    servers.get(1).run("CLUSTER", "SETSLOT", slot, "MIGRATING", id(2));
    servers.get(1).run("MIGRATE", Server.HOST, servers.get(2).port, entry, 0, 60_000);
    assertThat("a read in mid-move", writer.get(key), is("old"));
    var write = Await.inThread(() -> writer.getAndPut(key, "new"));
    Stream.of(2, 1, 0).forEach(i -> servers.get(i).run("CLUSTER", "SETSLOT", slot, "NODE", id(2)));

    assertThat(write.join(), is("old"));
    eventually(() -> reader.get(key), is("new"));
    eventually(ear::heard, hasItem("UPDATED " + key + " old>new"));
    eventually(ear::heard, hasSize(sample.size() + 1));

    writer.clear();
    servers.subList(0, 3).forEach(master -> assertThat(master.keys("*"), is(empty())));
    eventually(() -> reader.getAll(sample.keySet()), is(Map.of()));
  }

  @Test
  void afterAFailoverNoNodeStaysStale() throws IOException {
    Cache<String, String> cache = rig.node(url);
    Jvm peer = rig.peer(url);
    cache.putAll(sample);
    sample.keySet().forEach(key -> assertThat(peer.ask("get", key), is("old")));
    eventually(() -> servers.get(3).run("DBSIZE"), is(servers.get(0).run("DBSIZE")));
    for (Server server : servers) {
      eventually(() -> server.text("CLUSTER", "NODES"), containsString("slave " + id(0)));
    }
    Ear ear = Ear.on(cache);

    servers.get(0).kill();
    servers
        .subList(1, 4)
        .forEach(server -> server.run("CONFIG", "SET", "cluster-node-timeout", 1000));
    eventually(() -> servers.get(3).text("ROLE"), startsWith("[master"));
    servers
        .subList(1, 4)
        .forEach(server -> server.run("CONFIG", "SET", "cluster-node-timeout", 15_000));

    for (String key : sample.keySet()) {
      eventually(() -> cache.replace(key, "new"), is(true));
      eventually(() -> peer.ask("get", key), is("new"));
      peer.ask("put", key, "newer");
      eventually(() -> cache.get(key), is("newer"));
      eventually(ear::heard, hasItem("UPDATED " + key + " new>newer"));
    }
  }

  @Test
  void aReshardUnderLoadFailsNoCall() throws Exception {
    HoldfastCache<Integer, Integer> cache =
        rig.node(Rig.url(servers.get(0).address(), "heartbeat=200ms"));
    Map<Integer, Integer> many =
        IntStream.range(0, 5000).boxed().collect(Collectors.toMap(key -> key, key -> 0));
    cache.putAll(many);
    for (Server server : servers) {
      eventually(() -> server.text("CLUSTER", "NODES"), containsString("slave " + id(0)));
    }
    Process reshard =
        new ProcessBuilder(
                "redis-cli",
                "--cluster",
                "reshard",
                servers.get(0).address(),
                "--cluster-from",
                id(1),
                "--cluster-to",
                id(2),
                "--cluster-slots",
                "1000",
                "--cluster-yes")
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    rig.<AutoCloseable>own(reshard::destroyForcibly);

    var bulk =
        Await.inThread(
            () -> {
              while (reshard.isAlive()) {
                assertThat(cache.getAll(many.keySet()).size(), is(many.size()));
              }
              return null;
            });
    Map<Integer, Integer> expected = new HashMap<>(many);
    for (Random random = new Random(1); reshard.isAlive(); ) {
      int key = random.nextInt(many.size());
      int value = expected.merge(key, 1, Integer::sum);
      switch (value % 3) {
        case 0 -> cache.put(key, value);
        case 1 -> assertThat(cache.replace(key, value - 1, value), is(true));
        default ->
            cache.invoke(
                key,
                (entry, arguments) -> {
                  entry.setValue(entry.getValue() + 1);
                  return null;
                });
      }
    }

    bulk.join();
    assertThat(reshard.exitValue(), is(0));
    assertThat(cache.getAll(many.keySet()), is(expected));
  }

  @Test
  void aMasterThatIsDownKeepsNoOtherFromBeingCleared() {
    servers.forEach(server -> server.run("CONFIG", "SET", "cluster-require-full-coverage", "no"));
    Cache<String, String> cache =
        rig.node(
            url,
            new HoldfastConfiguration<String, String>().setOnRedisFailure(OnRedisFailure.BYPASS));
    cache.putAll(sample);
    servers.get(1).kill();

    cache.clear();

    assertThat(List.of(servers.get(0).keys("*"), servers.get(2).keys("*")), everyItem(is(empty())));
  }
}
