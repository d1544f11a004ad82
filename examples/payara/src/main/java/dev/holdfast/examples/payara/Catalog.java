package dev.holdfast.examples.payara;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.jspecify.annotations.Nullable;

/** Plain JCache annotations; nothing here names Holdfast. */
@ApplicationScoped
@CacheDefaults(cacheName = "titles")
public class Catalog {
  @Inject Database database;

  @CacheResult
  public @Nullable String title(long id) {
    return database.selectTitle(id);
  }

  @CachePut
  public void rename(long id, @CacheValue String title) {
    database.updateTitle(id, title);
  }

  @CacheRemove
  public void withdraw(long id) {
    database.delete(id);
  }
}
