package dev.holdfast.examples.quarkus;

import dev.holdfast.HoldfastCache;
import dev.holdfast.cdi.NamedCache;
import jakarta.inject.Inject;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.annotation.GeneratedCacheKey;
import org.hibernate.SessionFactory;

/** Shows an operator what the caches do. */
@Path("caches")
public class CacheResource {
  @Inject CacheManager manager;
  @Inject SessionFactory hibernate;

  /** The cache behind {@link Catalog}'s annotations. */
  @Inject
  @NamedCache("searches")
  Cache<GeneratedCacheKey, List<String>> searches;

  @GET
  public String report() {
    Map<String, Object> report = new TreeMap<>();
    report.put("provider", manager.getCachingProvider().getClass().getName());
    report.put("database.statements", hibernate.getStatistics().getPrepareStatementCount());
    for (String name : manager.getCacheNames()) {
      HoldfastCache<?, ?> cache = manager.getCache(name).unwrap(HoldfastCache.class);
      report.put(name + ".max-size", cache.maxSize());
      report.put(name + ".hits", cache.stats().hits());
    }
    StringBuilder text = new StringBuilder();
    report.forEach((key, value) -> text.append(key).append('=').append(value).append('\n'));
    return text.toString();
  }

  @DELETE
  @Path("searches")
  public void clearSearches() {
    searches.clear();
  }
}
