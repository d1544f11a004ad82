package dev.holdfast.examples.spring;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Repository;

/** The SQL. Its {@code catalogue.queries} meter shows how much of it the caches save. */
@Repository
class Database {
  private final JdbcClient jdbc;
  private final Counter queries;

  record BookRow(String title, int cents, int categoryId) {}

  record CategoryRow(String name, @Nullable Integer parentId) {}

  Database(JdbcClient jdbc, MeterRegistry registry) {
    this.jdbc = jdbc;
    this.queries = registry.counter("catalogue.queries");
  }

  Optional<BookRow> book(int id) {
    queries.increment();
    return jdbc.sql("select * from book where id = ?").param(id).query(BookRow.class).optional();
  }

  CategoryRow category(int id) {
    queries.increment();
    return jdbc.sql("select * from category where id = ?")
        .param(id)
        .query(CategoryRow.class)
        .single();
  }

  /** Returns whether there is such a book. */
  boolean setPrice(int id, int cents) {
    return jdbc.sql("update book set cents = ? where id = ?").params(cents, id).update() > 0;
  }
}
