package dev.holdfast.spring.boot.starter;

import static dev.holdfast.spring.boot.starter.Contexts.cache;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.startsWith;

import dev.holdfast.spring.boot.starter.ContextsTest.Book;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.persistence.EntityManagerFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;

/** Two nodes of one application, on one database, while their Redis fails. */
@Timeout(300)
class OutageTest {
  @RegisterExtension final Contexts contexts = new Contexts();

  private final List<ConfigurableApplicationContext> nodes = new ArrayList<>();
  private int edition;

  public static class Shop {
    private final SessionFactory sessions;

    Shop(EntityManagerFactory factory) {
      sessions = factory.unwrap(SessionFactory.class);
    }

    public String find() {
      return sessions.fromTransaction(session -> session.find(Book.class, 1L).title);
    }

    public String query() {
      return sessions.fromTransaction(
          session ->
              session
                  .createSelectionQuery("select title from Book", String.class)
                  .setCacheable(true)
                  .getSingleResult());
    }

    @Cacheable(cacheNames = "titles", key = "'plain'")
    public String plain() {
      return query();
    }

    @Cacheable(cacheNames = "titles", key = "'sync'", sync = true)
    public String sync() {
      return find();
    }

    @CacheEvict(cacheNames = "titles", allEntries = true)
    public void rename(String title, boolean inBulk) {
      sessions.inTransaction(
          session -> {
            if (inBulk) {
              session
                  .createMutationQuery("update Book set title = :title")
                  .setParameter("title", title)
                  .executeUpdate();
            } else {
              session.find(Book.class, 1L).title = title;
            }
          });
    }
  }

  @Test
  void everyRequestIsAnsweredRightThroughAKilledARestartedAndAFrozenServer(@TempDir Path folder)
      throws Exception {
    try (RedisServer redis = new RedisServer(folder)) {
      start(redis, "create");
      RedisTest.sessions(nodes.get(0)).inTransaction(session -> session.persist(new Book()));
      start(redis, "none");
      workUntilCaching();

      redis.kill();
      workWithoutRedis();
      redis.start(); // With all that it held, which is stale by now.
      workUntilCaching();

      redis.signal("STOP");
      workWithoutRedis();
      redis.signal("CONT");
      workUntilCaching();
    }
  }

  @Test
  void withoutBypassALostServerIsDown(@TempDir Path folder) throws Exception {
    try (RedisServer redis = new RedisServer(folder)) {
      var node =
          contexts.start(
              "--holdfast.default.redis=" + redis.url(), "--spring.cache.cache-names=titles");
      assertThat(health(node), is("UP {titles=up}"));

      redis.kill();

      while (!health(node).equals("DOWN {titles=down}")) {
        Thread.sleep(10);
      }
    }
  }

  private void start(RedisServer redis, String schema) {
    nodes.add(
        contexts.start(
            List.of(ContextsTest.Whole.class, Shop.class),
            "--holdfast.default.redis=" + redis.url(),
            "--holdfast.default.on-redis-failure=bypass",
            "--spring.datasource.url=jdbc:h2:mem:outage",
            "--spring.jpa.hibernate.ddl-auto=" + schema,
            "--spring.jpa.properties.hibernate.cache.use_query_cache=true",
            "--spring.jpa.properties.hibernate.generate_statistics=true"));
  }

  private void workWithoutRedis() throws Exception {
    for (int i = 0; i < 6; i++) {
      rename();
      read();
    }
    for (var node : nodes) {
      assertThat(health(node), startsWith("DEGRADED"));
      assertThat(meter(node, "down"), is(1.0));
      assertThat(meter(node, "up"), is(0.0));
    }
  }

  /** It only reads at first, since a write would mend what an outage has left stale. */
  private void workUntilCaching() throws Exception {
    do {
      read();
      Thread.sleep(5);
    } while (nodes.stream().anyMatch(node -> meter(node, "up") == 0) || read() > 0);
    for (var node : nodes) {
      assertThat(health(node), startsWith("UP"));
    }
    do {
      rename();
      read();
    } while (edition % 4 != 1); // The last is no bulk update, which keeps the entity cached.
    while (read() > 0) {
      Thread.sleep(5);
    }
  }

  private void rename() {
    edition++;
    nodes.get(edition % 2).getBean(Shop.class).rename("edition " + edition, edition % 4 >= 2);
  }

  /** Checks every kind of read on every node, and returns how many statements that took. */
  private long read() {
    long statements = 0;
    for (var node : nodes) {
      cache(node, "titles").timeToLive(0); // Its reply comes behind the near cache's invalidations.
      var statistics = RedisTest.sessions(node).getStatistics();
      statistics.clear();
      Shop shop = node.getBean(Shop.class);
      assertThat(
          List.of(shop.find(), shop.query(), shop.plain(), shop.sync()),
          everyItem(is(edition == 0 ? "Emma" : "edition " + edition)));
      statements += statistics.getPrepareStatementCount();
    }
    return statements;
  }

  private static double meter(ConfigurableApplicationContext node, String state) {
    return node.getBean(MeterRegistry.class)
        .get("cache.redis.state")
        .tags("cache", "titles", "state", state)
        .gauge()
        .value();
  }

  private static String health(ConfigurableApplicationContext node) throws Exception {
    String name =
        ClassUtils.isPresent(RedisHealth.BOOT_4, null) ? RedisHealth.BOOT_4 : RedisHealth.BOOT_3;
    Class<?> type = Class.forName(name);
    Object indicator = node.getBeansOfType(type).get("holdfastHealthIndicator");
    return type.getMethod("health").invoke(indicator).toString();
  }
}
