package dev.holdfast.model;

import dev.holdfast.core.Backstage;
import java.util.Properties;
import javax.cache.Cache;

/** Where the real cache keeps its entries; on the heap, unless these methods are overridden. */
interface Ground {
  default Properties settings() {
    return new Properties();
  }

  /** Returns whether the cache's bound is on its entries, and not on copies of them. */
  default boolean boundsEntries() {
    return true;
  }

  /** Returns whether the key has an entry, expired or not. */
  default boolean holds(Cache<String, ?> cache, String key) {
    return Backstage.holds(cache, key);
  }

  default void takeOverHousekeeping(Cache<?, ?> cache) {
    Backstage.takeOverHousekeeping(cache);
  }

  default void keepHouse(Cache<?, ?> cache) {
    Backstage.keepHouse(cache);
  }
}
