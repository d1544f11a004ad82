package dev.holdfast.examples.quarkus;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.holdfast.HoldfastCache;
import dev.holdfast.RedisState;
import io.quarkus.narayana.jta.QuarkusTransaction;
import io.quarkus.test.common.QuarkusTestResourceLifecycleManager;
import io.quarkus.test.common.WithTestResource;
import io.quarkus.test.junit.QuarkusTest;
import jakarta.inject.Inject;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;

/** The shop with its caches in Redis, on the Netty that Quarkus chooses. */
@QuarkusTest
@WithTestResource(RedisTest.Server.class)
@EnabledIf("redisIsInstalledOrRequired")
class RedisTest {
  @Inject CacheManager manager;
  @Inject SessionFactory hibernate;
  @Inject Catalog catalog;

  static boolean redisIsInstalledOrRequired() {
    return "true".equals(System.getenv("CI"))
        || Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(folder -> new File(folder, "redis-server").canExecute());
  }

  public static final class Server implements QuarkusTestResourceLifecycleManager {
    private Process process;

    @Override
    public Map<String, String> start() {
      try {
        int port;
        try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
          port = free.getLocalPort();
        }
        process =
            new ProcessBuilder(
                    "redis-server", "--bind", "127.0.0.1", "--port", "" + port, "--save", "")
                .start();
        assertTrue(
            process.inputReader().lines().anyMatch(line -> line.contains("Ready to accept")));
        return Map.of(
            "holdfast.default.redis",
            "redis://127.0.0.1:" + port + "?timeout=60s",
            "holdfast.default.redis-allow",
            "dev.holdfast.examples.**");
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void stop() {
      process.destroy();
    }
  }

  @Test
  void annotationsAndHibernateCacheInRedisWithoutAWarning() {
    List<String> warnings = new ArrayList<>();
    Logger log = Logger.getLogger("dev.holdfast");
    log.setLevel(Level.WARNING);
    log.setFilter(line -> !warnings.add(line.getMessage()));
    try {
      read();
      long statements = hibernate.getStatistics().getPrepareStatementCount();
      read();

      assertThat(hibernate.getStatistics().getPrepareStatementCount(), is(statements));
      assertThat(warnings, is(empty()));
      for (String name : List.of("searches", Book.class.getName())) {
        assertThat(
            manager.getCache(name).unwrap(HoldfastCache.class).redisState(), is(RedisState.UP));
      }
    } finally {
      log.setFilter(null);
      log.setLevel(null);
    }
  }

  private void read() {
    QuarkusTransaction.requiringNew()
        .run(() -> assertThat(catalog.search("middle"), contains("Middlemarch")));
    assertThat(
        hibernate.fromSession(session -> session.find(Book.class, 2L).title), is("Middlemarch"));
  }
}
