package dev.holdfast.compat;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastCachingProvider;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.LongStream;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.cfg.Configuration;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** One application and one file, on Ehcache and then on Holdfast. */
class HibernateTest {
  private static final String FILE =
      """
      <service><jsr107:defaults default-template='usual'/></service>
      <cache alias='books' uses-template='usual'><resources><heap>10</heap></resources></cache>
      <cache alias='default-update-timestamps-region'><expiry><none/></expiry><heap>1000</heap></cache>
      <cache-template name='usual'><expiry><ttl unit='hours'>1</ttl></expiry><resources><heap>100</heap></resources></cache-template>
      """;

  @RegisterExtension final Rig rig = new Rig();

  @Entity(name = "Book")
  @org.hibernate.annotations.Cache(region = "books", usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Book {
    @Id long id;
    String title;
  }

  private List<Object> runOn(Class<?> provider) {
    Configuration configuration =
        new Configuration()
            .addAnnotatedClass(Book.class)
            .setProperty("hibernate.connection.url", "jdbc:h2:mem:" + provider.getSimpleName())
            .setProperty("hibernate.hbm2ddl.auto", "create")
            .setProperty("hibernate.cache.use_query_cache", true)
            .setProperty("hibernate.generate_statistics", true)
            .setProperty("hibernate.javax.cache.missing_cache_strategy", "create")
            .setProperty("hibernate.javax.cache.provider", provider.getName())
            .setProperty("hibernate.javax.cache.uri", rig.xml(FILE).toUri().toString());
    try (SessionFactory sessions = configuration.buildSessionFactory()) {
      List<Object> seen = new ArrayList<>();
      store(sessions, 0, 5);
      for (String title : List.of("Emma", "Emma", "Dune")) {
        sessions.inTransaction(session -> session.find(Book.class, 1L).title = title);
        seen.add(
            sessions.fromTransaction(
                session ->
                    session
                        .createQuery("select title from Book where id = 1", String.class)
                        .setCacheable(true)
                        .getSingleResult()));
      }
      Statistics counts = sessions.getStatistics();
      Collections.addAll(
          seen, counts.getSecondLevelCacheHitCount(), counts.getQueryCacheHitCount());
      store(sessions, 5, 100);
      seen.add(
          LongStream.range(0, 100)
              .filter(id -> sessions.getCache().containsEntity(Book.class, id))
              .count());
      return seen;
    }
  }

  private static void store(SessionFactory sessions, long from, long to) {
    for (long id = from; id < to; id++) {
      Book book = new Book();
      book.id = id;
      sessions.inTransaction(session -> session.persist(book));
    }
  }

  @Test
  void itSeesTheSameRowsHitsAndBound() {
    List<Object> expected = List.of("Emma", "Emma", "Dune", 3L, 1L, 10L);
    assertThat(runOn(EhcacheCachingProvider.class), is(expected));
    assertThat(runOn(HoldfastCachingProvider.class), is(expected));
  }
}
