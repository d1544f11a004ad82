package dev.holdfast.examples.hibernate.demo;

import dev.holdfast.CacheStats;
import dev.holdfast.HoldfastCache;
import dev.holdfast.examples.hibernate.Shop;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import javax.cache.CacheManager;
import org.hibernate.cache.jcache.internal.JCacheRegionFactory;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/** Runs the shop on one setting for all regions, and shows where the memory went. */
final class OneBudget {
  private OneBudget() {}

  /** Returns the statistics of each region in the budget, from after so many rounds to warm up. */
  static Map<String, CacheStats> run(Traffic traffic, int rounds) {
    try (Shop shop =
        new Shop("budget", Map.of("hibernate.javax.cache.uri", "one-budget.properties"))) {
      traffic.catalogue().stock(shop);
      var hibernate = shop.sessions().unwrap(SessionFactoryImplementor.class);
      CacheManager manager =
          ((JCacheRegionFactory) hibernate.getCache().getRegionFactory()).getCacheManager();
      for (int round = 0; round < 2 * rounds; round++) {
        if (round == rounds) {
          manager.getCacheNames().forEach(region -> manager.enableStatistics(region, true));
        }
        traffic.send(shop, round);
      }
      Map<String, CacheStats> regions = new TreeMap<>();
      for (String region : manager.getCacheNames()) {
        CacheStats stats = manager.getCache(region).unwrap(HoldfastCache.class).stats();
        if (stats.budgetShare() > 0 && stats.hits() > 0) {
          regions.put(region.replace(Shop.class.getPackageName() + ".", ""), stats);
        }
      }
      return regions;
    }
  }

  static String table(Map<String, CacheStats> regions) {
    StringBuilder table =
        new StringBuilder(
            String.format(
                "%-18s%10s%12s%20s%n", "region", "bytes", "hit ratio", "at twice the size"));
    regions.forEach(
        (region, stats) ->
            table.append(
                String.format(
                    Locale.ROOT,
                    "%-18s%,10d%11.1f%%%19.1f%%%n",
                    region,
                    stats.bytes(),
                    100 * stats.hitRatio(),
                    100 * stats.hitRatioAtTwiceSize())));
    return table.toString();
  }
}
