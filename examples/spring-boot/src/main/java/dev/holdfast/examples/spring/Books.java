package dev.holdfast.examples.spring;

import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

/** The cached view of the books. */
@Service
class Books {
  private final Database database;
  private final Categories categories;

  Books(Database database, Categories categories) {
    this.database = database;
    this.categories = categories;
  }

  /** With {@code sync}, requests that miss the same book together share one run of this method. */
  @Cacheable(cacheNames = "books", sync = true)
  public Book find(int id) {
    Database.BookRow row = database.book(id).orElseThrow(() -> new NoSuchBookException(id));
    return new Book(id, row.title(), row.cents(), categories.path(row.categoryId()));
  }

  @CacheEvict(cacheNames = "books", key = "#id")
  public void setPrice(int id, int cents) {
    if (!database.setPrice(id, cents)) {
      throw new NoSuchBookException(id);
    }
  }
}
