package dev.holdfast.examples.hibernate;

import jakarta.persistence.LockModeType;
import jakarta.persistence.Persistence;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import org.h2.jdbcx.JdbcConnectionPool;
import org.hibernate.KeyType;
import org.hibernate.Session;
import org.hibernate.SessionFactory;

/** The shop's pages and its back office, on an in-memory database. Each call is one transaction. */
public final class Shop implements AutoCloseable {
  private final JdbcConnectionPool database;
  private final SessionFactory sessions;

  /** What a customer sees of one book. */
  public record BookPage(String title, String author, String genre, int cents) {}

  /** What a customer sees of one author. */
  public record AuthorPage(String name, List<String> titles) {}

  /** One line of a price list. */
  public record Offer(String title, int cents) {}

  /** Opens an empty shop, with Hibernate settings that outrank those in persistence.xml. */
  public Shop(String name, Map<String, String> settings) {
    database = JdbcConnectionPool.create("jdbc:h2:mem:" + name + ";LOCK_TIMEOUT=30000", "", "");
    Map<String, Object> all = new HashMap<>(settings);
    all.put("jakarta.persistence.nonJtaDataSource", database);
    sessions = Persistence.createEntityManagerFactory("shop", all).unwrap(SessionFactory.class);
  }

  /** Uses the natural-id cache, and the entity cache of each of the three strategies. */
  public BookPage bookPage(String isbn) {
    return sessions.fromTransaction(
        session -> {
          Book book = book(session, isbn, LockModeType.NONE);
          return new BookPage(
              book.getTitle(),
              book.getAuthor().getName(),
              book.getGenre().getName(),
              book.getCents());
        });
  }

  /** Uses the collection cache, which holds the books' ids, and the entity cache for each book. */
  public AuthorPage authorPage(int authorId) {
    return sessions.fromTransaction(
        session -> {
          Author author = author(session, authorId);
          return new AuthorPage(
              author.getName(), author.getBooks().stream().map(Book::getTitle).toList());
        });
  }

  /** Uses the query cache, where a result holds until any book is written. */
  public List<Offer> cheapest(int genreId) {
    return sessions.fromTransaction(
        session ->
            session
                .createSelectionQuery(
                    "select title, cents from Book where genre.id = :genre order by cents, id",
                    Offer.class)
                .setParameter("genre", genreId)
                .setMaxResults(10)
                .setCacheable(true)
                .setCacheRegion("queries.cheapest")
                .getResultList());
  }

  /** Adds a book by a known author in a known genre. */
  public void addBook(String isbn, String title, int cents, int authorId, int genreId) {
    sessions.inTransaction(
        session -> {
          Author author = author(session, authorId);
          Book book =
              new Book(isbn, title, cents, author, session.getReference(Genre.class, genreId));
          // Hibernate drops a cached collection only if this side of the association changes too.
          author.getBooks().add(book);
          session.persist(book);
        });
  }

  /** Changes a price, and returns the new one. Locking the row reads it from the database. */
  public int raisePrice(String isbn, int byCents) {
    return sessions.fromTransaction(
        session -> {
          Book book = book(session, isbn, LockModeType.PESSIMISTIC_WRITE);
          book.setCents(book.getCents() + byCents);
          return book.getCents();
        });
  }

  /** Changes an author's name. */
  public void renameAuthor(int authorId, String name) {
    sessions.inTransaction(session -> author(session, authorId).setName(name));
  }

  /** Returns Hibernate itself, for its statistics and for work that has no method here. */
  public SessionFactory sessions() {
    return sessions;
  }

  /** Closes Hibernate, which closes the cache manager, and drops the database. */
  @Override
  public void close() {
    sessions.close();
    database.dispose();
  }

  private static Book book(Session session, String isbn, LockModeType lock) {
    Book book = session.find(Book.class, isbn, KeyType.NATURAL, lock);
    if (book == null) {
      throw new NoSuchElementException("No book has the ISBN " + isbn);
    }
    return book;
  }

  private static Author author(Session session, int id) {
    Author author = session.find(Author.class, id);
    if (author == null) {
      throw new NoSuchElementException("No author has the id " + id);
    }
    return author;
  }
}
