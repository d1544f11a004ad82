package dev.holdfast.settings;

import dev.holdfast.HoldfastConfiguration;
import javax.cache.CacheException;

/** Settles where a cache's entries live, where its settings pull in several directions. */
public final class Placement {
  private Placement() {}

  public static boolean hasTier(HoldfastConfiguration<?, ?> configuration) {
    return configuration.getOffHeap() != 0 || configuration.getDisk() != 0;
  }

  public static boolean isPersistent(HoldfastConfiguration<?, ?> configuration) {
    return configuration.getDisk() != 0 && configuration.isPersistent();
  }

  static void fit(String cacheName, HoldfastConfiguration<?, ?> resolved) {
    if (resolved.getRedis() != null) {
      fitToRedis(cacheName, resolved);
    }
    if (hasTier(resolved)) {
      fitToTiers(cacheName, resolved);
    }
  }

  /** Code that asks for references may store what no tier can, so a mere default gives it none. */
  static void keepReferencesOnHeap(String cacheName, HoldfastConfiguration<?, ?> resolved) {
    if (hasTier(resolved) && !resolved.isStoreByValue()) {
      resolved.setOffHeap(0).setDisk(0).setPersistent(false);
      Report.warn(
          cacheName,
          "its code stores by reference, so it takes no tier from a default; give it off-heap or disk by its name, or none");
    }
  }

  private static void fitToRedis(String cacheName, HoldfastConfiguration<?, ?> resolved) {
    if (!resolved.isEnabled()) {
      resolved.setRedis(null);
    } else if (!resolved.isStoreByValue()) {
      resolved.setRedis(null);
      Report.warn(
          cacheName,
          "it stores by reference, so it stays out of Redis; set store-by-value=true to share it, or redis=none if it is meant to be local");
    } else if (Settings.isTimestampsRegion(cacheName) && !resolved.isSet("near-cache")) {
      resolved.setNearCache(false);
    }
  }

  private static void fitToTiers(String cacheName, HoldfastConfiguration<?, ?> resolved) {
    if (resolved.getRedis() != null) {
      throw new CacheException(
          Report.about(
              cacheName,
              "it has both redis and a tier, and its entries can live in only one; set redis=none, or off-heap=none and disk=none"));
    } else if (Settings.isTimestampsRegion(cacheName)) {
      resolved.setOffHeap(0).setDisk(0).setPersistent(false).setMaxMemory(0).setMaxSize(0);
      Report.warn(
          cacheName,
          "a tier may lose entries, and Hibernate then serves stale query results, so its timestamps stay on the heap with no bound; set off-heap=none and disk=none");
    }
  }
}
