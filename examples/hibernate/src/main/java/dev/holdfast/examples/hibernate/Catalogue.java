package dev.holdfast.examples.hibernate;

/**
 * Made-up stock for a shop. Ids count from 0, and books are dealt to authors and genres in turn.
 */
public record Catalogue(int books, int authors, int genres) {

  /** Returns the ISBN of the book with that number. */
  public static String isbn(int book) {
    return Long.toString(9_790_000_000_000L + book);
  }

  /** Writes the stock to the shop's database, leaving the caches cold. */
  public void stock(Shop shop) {
    shop.sessions()
        .inTransaction(
            session -> {
              for (int id = 0; id < genres; id++) {
                session.persist(new Genre(id, "Genre " + id));
              }
              for (int id = 0; id < authors; id++) {
                session.persist(new Author(id, "Author " + id));
              }
              for (int book = 0; book < books; book++) {
                Author author = session.getReference(Author.class, book % authors);
                Genre genre = session.getReference(Genre.class, book % genres);
                session.persist(new Book(isbn(book), "Book " + book, 1000 + book, author, genre));
              }
            });
    shop.sessions().getCache().evictAllRegions();
    shop.sessions().getStatistics().clear();
  }
}
