package dev.holdfast.examples.payara;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Stands for the slow store that the cache spares, and counts its queries. */
@ApplicationScoped
public class Database {
  private final Map<Long, String> titles =
      new ConcurrentHashMap<>(Map.of(1L, "Moby-Dick", 2L, "Middlemarch", 3L, "Persuasion"));
  private final AtomicLong queries = new AtomicLong();

  public @Nullable String selectTitle(long id) {
    queries.incrementAndGet();
    return titles.get(id);
  }

  public void updateTitle(long id, String title) {
    titles.put(id, title);
  }

  public void delete(long id) {
    titles.remove(id);
  }

  public long queries() {
    return queries.get();
  }
}
