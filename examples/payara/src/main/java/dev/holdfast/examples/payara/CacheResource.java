package dev.holdfast.examples.payara;

import dev.holdfast.HoldfastCache;
import dev.holdfast.cdi.NamedCache;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.util.Map;
import java.util.TreeMap;
import javax.cache.CacheManager;
import javax.cache.annotation.GeneratedCacheKey;

/** Shows an operator what the caches do. */
@Path("caches")
@Produces(MediaType.TEXT_PLAIN)
@RequestScoped
public class CacheResource {
  @Inject CacheManager manager;
  @Inject Database database;

  /** The cache behind {@link Catalog}'s annotations. */
  @Inject
  @NamedCache("titles")
  HoldfastCache<GeneratedCacheKey, String> titles;

  @GET
  public String report() {
    Map<String, Object> report = new TreeMap<>();
    report.put("provider", manager.getCachingProvider().getClass().getName());
    report.put("database.queries", database.queries());
    for (String name : manager.getCacheNames()) {
      HoldfastCache<?, ?> cache = manager.getCache(name).unwrap(HoldfastCache.class);
      report.put(name + ".max-size", cache.maxSize());
      report.put(name + ".hits", cache.stats().hits());
      report.put(name + ".loads", cache.stats().loads());
    }
    StringBuilder text = new StringBuilder();
    report.forEach((key, value) -> text.append(key).append('=').append(value).append('\n'));
    return text.toString();
  }

  @DELETE
  @Path("titles")
  public void clearTitles() {
    titles.clear();
  }
}
