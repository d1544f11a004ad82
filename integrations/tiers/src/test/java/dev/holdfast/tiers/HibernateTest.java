package dev.holdfast.tiers;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;

import dev.holdfast.testing.Release;
import java.io.Serializable;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.time.DayOfWeek;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.boot.registry.BootstrapServiceRegistryBuilder;
import org.hibernate.cache.internal.BasicCacheKeyImplementation;
import org.hibernate.cache.internal.CacheKeyImplementation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One run of a Hibernate application after another, on one database and one directory. */
class HibernateTest {
  private static final String SOURCE =
      """
      import jakarta.persistence.*;
      import org.hibernate.annotations.CacheConcurrencyStrategy;

      @Entity
      @org.hibernate.annotations.Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
      public class Person {
        @Id long id;
        String name, %s;

        public String toString() {
          return name + " " + email;
        }
      }
      """;

  @RegisterExtension final Rig rig = new Rig();

  private final String database = "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";

  private <T> T run(String properties, Function<SessionFactory, T> application) throws Exception {
    ClassLoader classes = Release.of(rig.directory, "Person", SOURCE.formatted(properties));
    try (Connection connection = DriverManager.getConnection(database);
        Statement sql = connection.createStatement()) {
      sql.execute(
          "create table if not exists Person(id bigint primary key, name text, city text, email text) as select 1, 'Ann', 'Oslo', 'a@b'");
    }
    org.hibernate.cfg.Configuration configuration =
        new org.hibernate.cfg.Configuration(
                new BootstrapServiceRegistryBuilder().applyClassLoader(classes).build())
            .addAnnotatedClass(classes.loadClass("Person"))
            .setProperty("hibernate.connection.url", database)
            .setProperty("hibernate.cache.use_query_cache", true)
            .setProperty("hibernate.generate_statistics", true);
    configuration
        .getProperties()
        .put(
            "hibernate.javax.cache.cache_manager",
            rig.manager("disk=1MB persistent=true", classes));
    try (SessionFactory sessions = configuration.buildSessionFactory()) {
      return application.apply(sessions);
    }
  }

  private static String ask(SessionFactory sessions, Function<Session, Object> question) {
    sessions.getStatistics().clear();
    return sessions.fromTransaction(question)
        + (sessions.getStatistics().getPrepareStatementCount() == 0 ? ", cached" : "");
  }

  private static String find(SessionFactory sessions) {
    return ask(sessions, session -> session.find("Person", 1L));
  }

  private static String query(SessionFactory sessions) {
    return ask(
        sessions,
        session ->
            session
                .createQuery("select name from Person", String.class)
                .setCacheable(true)
                .getSingleResult());
  }

  @Test
  void theNextRunIsWarmUnlessItsEntityHasChanged() throws Exception {
    assertThat(run("city, email", HibernateTest::find), is("Ann a@b"));
    assertThat(run("city, email", HibernateTest::find), is("Ann a@b, cached"));
    assertThat(
        run("email", sessions -> find(sessions) + "; " + find(sessions)),
        is("Ann a@b; Ann a@b, cached"));
  }

  @Test
  void aQuerysResultDoesNotOutliveItsTimestamps() throws Exception {
    String first =
        run(
            "email",
            sessions -> {
              String seen = query(sessions) + "; " + query(sessions);
              sessions.inTransaction(
                  session ->
                      session
                          .createMutationQuery("update Person set name = 'Anne'")
                          .executeUpdate());
              return seen;
            });
    assertThat(first, is("Ann; Ann, cached"));
    assertThat(run("email", HibernateTest::query), is("Anne"));
  }

  static Stream<IntFunction<Object>> keys() {
    return Stream.of(
        hash -> new BasicCacheKeyImplementation(1L, "Person", hash),
        hash ->
            new CacheKeyImplementation(new Object[] {1L, DayOfWeek.MONDAY}, "Person", null, hash));
  }

  /** As when an enum has gone into it, whose hash code is another in each JVM. */
  @ParameterizedTest
  @MethodSource("keys")
  void aKeyIsFoundWhateverHashCodeItWasMadeWith(IntFunction<Object> key) {
    String settings = "disk=1MB persistent=true max-size=10";
    try (Cache<Object, String> cache = rig.open(settings)) {
      cache.put(key.apply(17), "old");
    }
    try (Cache<Object, String> cache = rig.open(settings)) {
      assertThat(cache.get(key.apply(18)), is("old"));
      cache.put(key.apply(18), "new");
      assertThat(cache.get(key.apply(18)), is("new"));
    }
    assertThat(rig.open(settings).getAndRemove(key.apply(17)), is("new"));
  }

  record Unlisted() implements Serializable {}

  @Test
  void aRowThatTheAllowListRefusesIsLeftOutAndFailsNoCommit() {
    Cache<Object, Object> cache = rig.open("disk=1MB persistent=true");
    Object key = new BasicCacheKeyImplementation(1L, "Person", 1);
    cache.put(key, new Object[] {"old"});

    cache.put(key, new Object[] {new Unlisted()});

    assertThat(cache.get(key), is(nullValue()));
    rig.assertWarned("an entry is not cached");
  }
}
