package dev.holdfast.examples.payara;

import java.util.HashMap;
import java.util.Map;
import javax.cache.integration.CacheLoader;

/** Stands for a pricing service. The cache calls it for each book that it misses. */
public class PriceLoader implements CacheLoader<Long, Long> {

  @Override
  public Long load(Long id) {
    return 1000 + 50 * id;
  }

  @Override
  public Map<Long, Long> loadAll(Iterable<? extends Long> ids) {
    Map<Long, Long> prices = new HashMap<>();
    ids.forEach(id -> prices.put(id, load(id)));
    return prices;
  }
}
