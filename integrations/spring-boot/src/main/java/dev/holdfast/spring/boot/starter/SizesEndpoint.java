package dev.holdfast.spring.boot.starter;

import dev.holdfast.CacheStats;
import dev.holdfast.HoldfastCache;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import javax.cache.Cache;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;

/** Shows, for each cache, how much memory it has and whether more would help. */
@Endpoint(id = "holdfast")
final class SizesEndpoint {
  private final Map<String, Cache<?, ?>> caches = new ConcurrentSkipListMap<>();

  SizesEndpoint(ContextManager manager) {
    manager.watch(cache -> caches.put(cache.getName(), cache));
  }

  @ReadOperation
  public Map<String, Map<String, Number>> sizes() {
    Map<String, Map<String, Number>> sizes = new LinkedHashMap<>();
    caches.forEach(
        (name, cache) -> {
          if (!cache.isClosed()) {
            sizes.put(name, figuresOf(cache.unwrap(HoldfastCache.class)));
          }
        });
    return sizes;
  }

  private static Map<String, Number> figuresOf(HoldfastCache<?, ?> cache) {
    CacheStats stats = cache.stats();
    Map<String, Number> figures = new LinkedHashMap<>();
    figures.put("entries", cache.size());
    figures.put("bytes", stats.bytes());
    figures.put("budgetShare", stats.budgetShare());
    figures.put("hitRatio", stats.hitRatio());
    figures.put("hitRatioAtHalfSize", stats.hitRatioAtHalfSize());
    figures.put("hitRatioAtTwiceSize", stats.hitRatioAtTwiceSize());
    figures.values().removeIf(figure -> Double.isNaN(figure.doubleValue())); // JSON has none.
    return figures;
  }
}
