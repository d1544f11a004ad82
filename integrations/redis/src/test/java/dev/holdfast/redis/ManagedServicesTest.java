package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.matchesPattern;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.testing.Certificates;
import dev.holdfast.redis.testing.Database;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Server;
import dev.holdfast.redis.testing.Warnings;
import java.io.IOException;
import java.net.PasswordAuthentication;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What hosted servers forbid or demand. */
class ManagedServicesTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static Server clusterOfOne(String... lines) throws IOException {
    Server server =
        rig.own(
            new Server(
                "cluster-enabled yes",
                "cluster-port " + Server.freePort(),
                "cluster-announce-ip " + Server.HOST,
                String.join("\n", lines)));
    server.run("CLUSTER", "ADDSLOTSRANGE", 0, 16383);
    eventually(() -> server.text("CLUSTER", "INFO"), containsString("cluster_state:ok"));
    return server;
  }

  @ParameterizedTest
  @ValueSource(strings = {"-client|tracking", "-client|caching", "-client"})
  void withoutTrackingThereIsNoNearCacheAndOneWarning(String forbidden) throws IOException {
    Server server = rig.own(new Server("user default on nopass ~* &* +@all " + forbidden));
    String url = Rig.url(server.address(), Rig.RELAXED);
    Warnings warnings = rig.own(new Warnings());
    Cache<String, String> writer =
        rig.node(url, new HoldfastConfiguration<String, String>().setNearCache(false));
    HoldfastCache<String, String> reader = rig.node(url);

    for (String value : List.of("old", "new")) {
      writer.put("k", value);
      assertThat(reader.get("k"), is(value));
    }

    assertThat(reader.size(), is(0L));
    assertThat(warnings.about("CLIENT TRACKING"), hasSize(1));
  }

  @Test
  void aClusterReachedByNameAndWithoutMyidSendsEachEventOnce() throws IOException {
    Server server = clusterOfOne("user shop on >pw ~* &* +@all -cluster|myid");
    Cache<String, String> writer = rig.node(Rig.url(server.address(), Rig.RELAXED));
    Ear ear = Ear.on(rig.node(Rig.url("shop:pw@localhost:" + server.port, Rig.RELAXED)));

    writer.put("k", "a");
    writer.put("k", "b");

    eventually(ear::heard, contains("CREATED k null>a", "UPDATED k a>b"));
    assertThat(server.text("CLIENT", "LIST", "TYPE", "pubsub").lines().count(), is(1L));
  }

  @Test
  void aTlsClusterThatAnnouncesAddressesIsCheckedByTheNameInTheUrl(@TempDir Path folder)
      throws Exception {
    Certificates files = Certificates.selfSigned(folder, "dns:localhost");
    int port = Server.freePort();
    clusterOfOne(files.onPort(port), "tls-cluster yes", "tls-auth-clients no");
    String rest = ":" + port + "?" + Rig.RELAXED + "&ca=" + files.cert();

    assertThat(rig.node("rediss://localhost" + rest).putIfAbsent("k", "v"), is(true));
    assertThrows(CacheException.class, () -> rig.node("rediss://" + Server.HOST + rest));
  }

  @Test
  void aRotatedTokenReachesOpenConnectionsAndNewOnes() throws IOException {
    Server server =
        rig.own(new Server("user first on >one ~* &* +@all", "user second on >two ~* &* +@all"));
    var token = new AtomicReference<>(new PasswordAuthentication("first", "one".toCharArray()));
    Cache<String, String> cache =
        rig.node(
            Rig.url(server.address(), "timeout=60s&heartbeat=50ms"),
            new HoldfastConfiguration<String, String>().setRedisCredentials(token::get));
    Ear.on(cache);
    assertThat(server.text("CLIENT", "LIST"), containsString("user=first"));

    token.set(new PasswordAuthentication("second", "two".toCharArray()));
    eventually(() -> server.text("CLIENT", "LIST"), not(containsString("user=first")));
    server.run("ACL", "DELUSER", "first");
    assertThat(server.run("CLIENT", "KILL", "USER", "second"), is(2L));

    eventually(() -> cache.getAndPut("k", "v"), is("v"));
    cache.close();
    server.run("CONFIG", "SET", "requirepass", "unknown");
    cache.getCacheManager().destroyCache(Rig.CACHE);
  }

  static final class Failing implements Supplier<PasswordAuthentication> {
    @Override
    public PasswordAuthentication get() {
      throw new IllegalStateException("the vault is sealed");
    }
  }

  @Test
  void aSupplierThatFailsOrHasARivalIsNamed() {
    Map.of(
            rig.url(),
            "the vault is sealed",
            Rig.url(":pw@" + rig.server().address(), Rig.RELAXED),
            "give one")
        .forEach(
            (url, cause) -> {
              CacheManager manager =
                  rig.own(
                      Rig.manager("redis=" + url, "redis-credentials=" + Failing.class.getName()));
              assertThat(
                  assertThrows(
                          CacheException.class,
                          () -> manager.createCache(Rig.CACHE, new MutableConfiguration<>()))
                      .getMessage(),
                  stringContainsInOrder("redis-credentials", cause));
            });
  }

  /** The manual's table is the test's access list. */
  @Test
  void theCommandsThatTheManualListsAreEnough() throws IOException {
    String manual = Files.readString(Path.of("../../docs/redis-operations.md"));
    String table = manual.substring(manual.indexOf("| feature | commands |")).split("\n\n", 2)[0];
    StringBuilder user = new StringBuilder("user shop on >pw ~holdfast:* &holdfast:*");
    Pattern.compile("`([A-Z ]+)`")
        .matcher(table)
        .results()
        .map(found -> found.group(1))
        .filter(command -> !command.startsWith("SENTINEL"))
        .forEach(command -> user.append(" +").append(command.replace(' ', '|')));
    Server server = clusterOfOne(user.toString());
    HoldfastCache<String, String> cache =
        rig.node(
            Rig.url("shop:pw@" + server.address(), "timeout=60s&heartbeat=50ms"),
            new Database()
                .behind(new HoldfastConfiguration<>())
                .setExpireAfterAccess(Duration.ofHours(1)));
    Ear ear = Ear.on(cache);

    cache.put("brief", "v", EntryOptions.ttl(Duration.ofMillis(1)));
    cache.get("k", key -> "v");
    eventually(() -> cache.get("k") == null ? 0 : server.calls("touch"), greaterThan(0L));
    eventually(ear::heard, hasItem("EXPIRED brief v>v"));
    cache.forEach(entry -> cache.replace(entry.getKey(), "v", "w"));
    cache.clear();

    assertThat(
        server.text("ACL", "LOG"), not(matchesPattern("(?s).*object, (?!client\\|setinfo).*")));
  }
}
