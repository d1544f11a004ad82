package dev.holdfast.examples.hibernate;

import dev.holdfast.HoldfastCache;
import java.time.Duration;
import java.util.Map;
import javax.cache.CacheManager;
import org.hibernate.cache.jcache.internal.JCacheRegionFactory;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/** Opens a small stocked shop, and reaches the caches that Hibernate made for it. */
final class TestShop {
  static final Catalogue CATALOGUE = new Catalogue(12, 4, 2);
  static final String BOOKS = Book.class.getName();
  static final String TIMESTAMPS = "default-update-timestamps-region";

  private TestShop() {}

  /** With the example's own holdfast.properties. */
  static Shop open() {
    return open(Map.of());
  }

  static Shop open(String settingsFile) {
    return open(Map.of("hibernate.javax.cache.uri", settingsFile));
  }

  private static Shop open(Map<String, String> settings) {
    Shop shop = new Shop("test", settings);
    CATALOGUE.stock(shop);
    return shop;
  }

  static CacheManager manager(Shop shop) {
    SessionFactoryImplementor hibernate = shop.sessions().unwrap(SessionFactoryImplementor.class);
    return ((JCacheRegionFactory) hibernate.getCache().getRegionFactory()).getCacheManager();
  }

  static HoldfastCache<?, ?> region(Shop shop, String name) {
    return manager(shop).getCache(name).unwrap(HoldfastCache.class);
  }

  static long statementsDuring(Shop shop, Runnable work) {
    long before = shop.sessions().getStatistics().getPrepareStatementCount();
    work.run();
    return shop.sessions().getStatistics().getPrepareStatementCount() - before;
  }

  static <K> Duration timeToLiveOfAnEntry(HoldfastCache<K, ?> region) {
    return region.timeToLive(region.iterator().next().getKey()).orElseThrow();
  }
}
