package dev.holdfast.examples.quarkus;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import jakarta.transaction.Transactional;
import java.util.List;
import java.util.Optional;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;

/** Plain JCache annotations; nothing here names Holdfast. */
@ApplicationScoped
public class Catalog {
  @Inject EntityManager entities;

  /** Served by the second-level cache. */
  public Optional<String> title(long id) {
    return Optional.ofNullable(entities.find(Book.class, id)).map(book -> book.title);
  }

  @CacheResult(cacheName = "searches", cacheKeyGenerator = IgnoringCase.class)
  public List<String> search(String text) {
    return entities
        .createQuery(
            "select title from Book where locate(lower(:text), lower(title)) > 0 order by title",
            String.class)
        .setParameter("text", text)
        .getResultList();
  }

  /** The searches are dropped at once, and again when the transaction ends. */
  @Transactional
  @CacheRemoveAll(cacheName = "searches")
  public void rename(long id, String title) {
    entities.getReference(Book.class, id).title = title;
  }
}
