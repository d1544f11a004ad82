package dev.holdfast.benchmarks.tiers;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.benchmarks.caches.Provider;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.Properties;
import javax.cache.Cache;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.config.units.MemoryUnit;
import org.ehcache.core.config.DefaultConfiguration;
import org.ehcache.impl.config.persistence.DefaultPersistenceConfiguration;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.EhcacheCachingProvider;

/**
 * A tier with room for every entry, behind 10,000 on the heap, as each provider's users set it up.
 */
enum Setup {
  OFF_HEAP,
  /** Persistent. Holdfast's outlives a kill, and Ehcache's only a clean close. */
  DISK,
  /** Off-heap, with values that only Java serialization can write. */
  SERIALIZED;

  private static final int ON_HEAP = 10_000;
  private static final long ROOM_FOR_AN_ENTRY = 400;
  private static final long LEAST_ROOM = 64 << 20;

  /** A small object. */
  static class Product implements Serializable {
    private static final long serialVersionUID = 1L;

    final long id;
    String name;
    int stock;
    double price;

    Product(long id) {
      this.id = id;
      this.name = "Product " + id;
      this.stock = (int) id % 100;
      this.price = stock * 0.25;
    }
  }

  static final class HookedProduct extends Product {
    private static final long serialVersionUID = 1L;

    HookedProduct(long id) {
      super(id);
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.defaultWriteObject();
    }
  }

  Product valueOf(long id) {
    return this == SERIALIZED ? new HookedProduct(id) : new Product(id);
  }

  /** Opens the one cache of a new manager. Both share the values that are on the heap. */
  Cache<Long, Product> open(Provider provider, int entries, Path directory) {
    long size = Math.max(LEAST_ROOM, ROOM_FOR_AN_ENTRY * entries);
    return provider == Provider.HOLDFAST ? holdfast(size, directory) : ehcache(size, directory);
  }

  private Cache<Long, Product> holdfast(long size, Path directory) {
    Properties settings = new Properties();
    settings.setProperty("holdfast.manager.directory", directory.toString());
    var configuration =
        new HoldfastConfiguration<Long, Product>()
            .setTypes(Long.class, Product.class)
            .setMaxSize(ON_HEAP)
            .setStoreByValue(false);
    return new HoldfastCachingProvider()
        .getCacheManager(null, null, settings)
        .createCache(
            "products",
            this == DISK
                ? configuration.setDisk(size).setPersistent(true)
                : configuration.setOffHeap(size));
  }

  private Cache<Long, Product> ehcache(long size, Path directory) {
    ResourcePoolsBuilder heap = ResourcePoolsBuilder.heap(ON_HEAP);
    EhcacheCachingProvider provider = new EhcacheCachingProvider();
    return provider
        .getCacheManager(
            provider.getDefaultURI(),
            new DefaultConfiguration(
                provider.getDefaultClassLoader(),
                new DefaultPersistenceConfiguration(directory.toFile())))
        .createCache(
            "products",
            Eh107Configuration.fromEhcacheCacheConfiguration(
                CacheConfigurationBuilder.newCacheConfigurationBuilder(
                    Long.class,
                    Product.class,
                    this == DISK
                        ? heap.disk(size, MemoryUnit.B, true)
                        : heap.offheap(size, MemoryUnit.B))));
  }
}
