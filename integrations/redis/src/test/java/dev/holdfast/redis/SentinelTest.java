package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.notNullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Server;
import java.io.IOException;
import java.util.Map;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SentinelTest {
  @RegisterExtension static final Rig rig = new Rig();

  /** The old master stays up, so only asking the Sentinel shows that it has been replaced. */
  @Test
  void nodesFollowAFailover() throws IOException {
    Server master = rig.own(new Server());
    Server replica = rig.own(new Server("replicaof " + Server.HOST + " " + master.port));
    eventually(() -> master.text("INFO", "replication"), containsString("state=online"));
    Server sentinel =
        rig.own(new Server("sentinel monitor main " + Server.HOST + " " + master.port + " 1"));
    Server deadSentinel = rig.own(new Server());
    deadSentinel.kill();
    String url =
        "redis-sentinel://%s,%s?timeout=60s&heartbeat=200ms#main"
            .formatted(deadSentinel.address(), sentinel.address());
    Cache<String, String> writer = rig.node(url);
    Cache<String, String> reader = rig.node(url);
    writer.put("k", "old");
    assertThat(reader.get("k"), is("old"));
    eventually(() -> replica.run("DBSIZE"), is(1L));

    eventually(() -> sentinel.text("SENTINEL", "FAILOVER", "main"), is("OK"));
    eventually(() -> master.text("CLIENT", "LIST"), not(containsString("name=holdfast")));

    eventually(() -> writer.getAndPut("k", "new"), is(notNullValue()));
    eventually(() -> reader.get("k"), is("new"));
    assertThat(replica.text("GET", Rig.ENTRY + "k}"), containsString("new"));
  }

  @Test
  void aWrongKindOfServerOrNameIsExplained() throws IOException {
    Server master = rig.server();
    Server replica = rig.own(new Server("replicaof " + Server.HOST + " " + master.port));
    Server sentinel =
        rig.own(new Server("sentinel monitor main " + Server.HOST + " " + master.port + " 1"));

    Map.of(
            "redis://" + sentinel.address() + "?timeout=60s", "use redis-sentinel://",
            "redis://" + replica.address() + "?timeout=60s", "is a replica",
            "redis://" + replica.address() + "," + master.address() + "?timeout=60s",
                "not in a cluster",
            "redis-sentinel://" + sentinel.address() + "?timeout=60s#other",
                "no master named other")
        .forEach(
            (url, explanation) ->
                assertThat(
                    assertThrows(CacheException.class, () -> rig.node(url)).getMessage(),
                    containsString(explanation)));
  }
}
