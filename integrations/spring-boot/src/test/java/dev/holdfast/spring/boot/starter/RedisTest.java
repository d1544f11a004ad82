package dev.holdfast.spring.boot.starter;

import static dev.holdfast.spring.boot.starter.Contexts.cache;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.holdfast.spring.boot.starter.ContextsTest.Book;
import jakarta.persistence.EntityManagerFactory;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.SliceImpl;
import org.springframework.data.domain.Sort;
import org.springframework.data.jpa.domain.JpaSort;

/** Spring's annotations on a cache in a Redis server of the test's own. */
class RedisTest extends AnnotationsTest {
  private static RedisServer server;

  @BeforeAll
  static void startServer(@TempDir Path folder) throws IOException {
    server = new RedisServer(folder);
  }

  @AfterAll
  static void stopServer() {
    if (server != null) {
      server.close();
    }
  }

  @Override
  String[] arguments() {
    return new String[] {"--holdfast.default.redis=" + server.url() + "?timeout=60s"};
  }

  @Test
  void springDatasPagesAndSortsNeedNoSetting() {
    var writer = cache(contexts.start(arguments()), "pages");
    var reader = cache(contexts.start(arguments()), "pages");

    for (Sort sort :
        List.of(
            Sort.unsorted(),
            Sort.by(Sort.Order.desc("title").nullsLast()),
            JpaSort.unsafe("length(title)"))) {
      PageRequest request = PageRequest.of(1, 2, sort);
      for (Object page :
          List.of(
              new PageImpl<>(List.of("a", "b"), request, 9),
              new SliceImpl<>(List.of("a"), request, false))) {
        Object key = new SimpleKey(page.getClass().getName(), request);
        writer.put(key, page);
        assertEquals(page, reader.get(key));
      }
    }
  }

  @Test
  void pagesThatWereNotAskedForByNumberAreCachedToo() {
    var writer = cache(contexts.start(arguments()), "pages");
    var reader = cache(contexts.start(arguments()), "pages");
    Object key = new SimpleKey("all", Pageable.unpaged(Sort.by("title")));

    for (Object page : List.of(Page.empty(), new PageImpl<>(List.of("a")))) {
      writer.put(key, page);
      reader.timeToLive(key); // Its reply comes behind the near cache's invalidation.
      assertEquals(page, reader.get(key));
    }
  }

  @Test
  void whatHibernateCachesOnOneNodeServesAnother() {
    SessionFactory first = sessions(contexts.start(List.of(ContextsTest.Whole.class), arguments()));
    SessionFactory second =
        sessions(contexts.start(List.of(ContextsTest.Whole.class), arguments()));

    first.inTransaction(session -> session.persist(new Book()));

    // Each node has a database of its own, so only Redis can have told the second.
    assertEquals("Emma", second.fromSession(session -> session.find(Book.class, 1L).title));
  }

  static SessionFactory sessions(ConfigurableApplicationContext context) {
    return context.getBean(EntityManagerFactory.class).unwrap(SessionFactory.class);
  }
}
