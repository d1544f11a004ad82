package dev.holdfast.redis.hibernate;

import dev.holdfast.testing.Jvm;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Version;
import java.io.IOException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;
import org.hibernate.cfg.Configuration;

/**
 * A Hibernate application in a {@link Jvm} of its own, which knows nothing of Redis but one
 * setting.
 */
final class ShopNode {
  enum Binding {
    PAPERBACK
  }

  @Entity(name = "Book")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  @NaturalIdCache
  static class Book {
    @Id long id = 1;
    @Version int version;
    @NaturalId String isbn = "978";
    String title;
    BigDecimal price = BigDecimal.TEN;
    Instant added = Instant.EPOCH;
    LocalDate published = LocalDate.EPOCH;
    UUID reference = new UUID(1, 2);
    Binding binding = Binding.PAPERBACK;
    boolean inPrint = true;

    @ElementCollection
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    Set<String> tags = new HashSet<>();
  }

  /** An enum's hash code differs between JVMs, and Hibernate stores that of the id in its key. */
  @Embeddable
  record Slot(DayOfWeek weekday, int shift) implements Serializable {}

  @Entity(name = "Offer")
  @Cache(usage = CacheConcurrencyStrategy.NONSTRICT_READ_WRITE)
  static class Offer {
    @EmbeddedId Slot slot = MONDAY;
    String title;
  }

  private static final Slot MONDAY = new Slot(DayOfWeek.MONDAY, 1);

  private ShopNode() {}

  /** Takes the Redis URL, the database's, and what to do with the schema. */
  public static void main(String[] arguments) throws IOException {
    System.setProperty("holdfast.default.redis", arguments[0]);
    SessionFactory factory =
        new Configuration()
            .addAnnotatedClasses(Book.class, Offer.class)
            .setProperty("hibernate.connection.url", arguments[1])
            .setProperty("hibernate.hbm2ddl.auto", arguments[2])
            .setProperty("hibernate.cache.use_query_cache", true)
            .setProperty("hibernate.generate_statistics", true)
            .buildSessionFactory();
    Jvm.serve(
        words -> {
          factory.getStatistics().clear();
          Object result = factory.fromTransaction(session -> obey(session, words));
          return result
              + (factory.getStatistics().getPrepareStatementCount() == 0 ? ", cached" : "");
        });
  }

  private static Object obey(Session session, List<String> words) {
    return switch (words.get(0)) {
      case "book" -> session.find(Book.class, 1L).title;
      case "isbn" -> session.bySimpleNaturalId(Book.class).load("978").title;
      case "tags" -> new TreeSet<>(session.find(Book.class, 1L).tags);
      case "offer" -> session.find(Offer.class, MONDAY).title;
      case "count" ->
          session
              .createSelectionQuery("select count(*) from Book where title = :title", Long.class)
              .setParameter("title", words.get(1))
              .setCacheable(true)
              .getSingleResult();
      case "query" ->
          session
              .createSelectionQuery("from Book", Book.class)
              .setCacheable(true)
              .getSingleResult()
              .title;
      case "stock" -> stock(session);
      case "rename" -> rename(session, words.get(1));
      default -> throw new IllegalArgumentException(words.toString());
    };
  }

  private static String stock(Session session) {
    session.persist(new Book());
    session.persist(new Offer());
    return rename(session, "old");
  }

  private static String rename(Session session, String title) {
    Book book = session.find(Book.class, 1L);
    book.title = title;
    book.tags.add(title);
    session.find(Offer.class, MONDAY).title = title;
    return title;
  }
}
