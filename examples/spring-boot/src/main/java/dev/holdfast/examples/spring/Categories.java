package dev.holdfast.examples.spring;

import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.annotation.Lazy;
import org.springframework.stereotype.Service;

/** The tree of categories. One load calls the same cache for another key, which Holdfast allows. */
@Service
class Categories {
  private final Database database;

  /** Spring caches only the calls that go through its proxy, so not those on {@code this}. */
  private final Categories self;

  Categories(Database database, @Lazy Categories self) {
    this.database = database;
    this.self = self;
  }

  /** Returns the names from the root down, such as "Fiction / Adventure". */
  @Cacheable(cacheNames = "categories", sync = true)
  public String path(int id) {
    Database.CategoryRow row = database.category(id);
    Integer parent = row.parentId();
    return parent == null ? row.name() : self.path(parent) + " / " + row.name();
  }
}
