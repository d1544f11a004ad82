package dev.holdfast.examples.hibernate;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertSame;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.SQLException;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.Immutable;
import org.hibernate.cfg.Configuration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What Hibernate compares by identity survives regions that store by value. */
class DefaultSettingsTest {
  private static SessionFactory sessions;

  @Entity(name = "Country")
  @Immutable
  @Cache(usage = CacheConcurrencyStrategy.READ_ONLY)
  public static class Country {
    @Id long id = 1;
    String name = "Peru";
  }

  @BeforeAll
  static void open() {
    sessions =
        new Configuration()
            .addAnnotatedClass(Country.class)
            .setProperty("hibernate.connection.url", "jdbc:h2:mem:defaults")
            .setProperty("hibernate.hbm2ddl.auto", "create")
            .setProperty("hibernate.generate_statistics", "true")
            .setProperty("hibernate.session.events.log", "false")
            .setProperty("hibernate.cache.region.factory_class", "jcache")
            .setProperty("hibernate.cache.use_query_cache", "true")
            .setProperty("hibernate.cache.use_reference_entries", "true")
            .setProperty("hibernate.javax.cache.uri", "no-settings.properties")
            .setProperty("hibernate.javax.cache.missing_cache_strategy", "create")
            .buildSessionFactory();
    sessions.inTransaction(session -> session.persist(new Country()));
  }

  @AfterAll
  static void close() {
    sessions.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name",
        "count(*)",
        "1.5",
        "x'0102'",
        "true",
        "date '2020-01-02'",
        "timestamp with time zone '2020-01-02 03:04:05+01'",
        "cast('00000000-0000-0000-0000-000000000001' as uuid)",
        "array[1, 2]",
        "cast(x'01' as blob)",
        "interval '2' day",
        "cast('text' as clob)"
      })
  void aNativeQueryRunsOnceWhateverItsColumnType(String column) {
    sessions.getStatistics().clear();
    for (int i = 0; i < 3; i++) {
      sessions.inSession(
          session ->
              assertThat(
                  session
                      .createNativeQuery("select " + column + " from Country", Object.class)
                      .setCacheable(true)
                      .list(),
                  hasSize(1)));
    }

    assertThat(sessions.getStatistics().getPrepareStatementCount(), is(1L));
  }

  @Test
  void aNativeQueryForEntitiesRunsOnce() {
    sessions.getStatistics().clear();
    for (int i = 0; i < 3; i++) {
      sessions.inSession(
          session ->
              session
                  .createNativeQuery("select * from Country", Country.class)
                  .setCacheable(true)
                  .list());
    }

    assertThat(sessions.getStatistics().getPrepareStatementCount(), is(1L));
  }

  @Test
  void sessionsShareAReferenceEntrysEntity() {
    Country first = sessions.fromSession(session -> session.find(Country.class, 1L));

    assertSame(first, sessions.fromSession(session -> session.find(Country.class, 1L)));
  }

  @Test
  void aCachedLargeObjectCanStillBeRead() throws SQLException {
    for (int i = 0; i < 2; i++) {
      try (var session = sessions.openSession()) {
        Object[] row =
            session
                .createNativeQuery(
                    "select cast('text' as clob), cast(x'07' as blob)", Object[].class)
                .setCacheable(true)
                .getSingleResult();

        assertThat(((Clob) row[0]).getSubString(1, 4), is("text"));
        assertThat(((Blob) row[1]).getBytes(1, 1), is(new byte[] {7}));
      }
    }
  }
}
