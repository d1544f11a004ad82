package dev.holdfast.stress.lincheck;

import dev.holdfast.Fetched;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.stress.BackingStore;
import dev.holdfast.stress.Caches;
import dev.holdfast.stress.Resource;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import javax.cache.Cache;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.EventType;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.Validate;

/**
 * A cache that reads and writes through must be indistinguishable from its store, whatever it
 * evicts, expires or clears meanwhile. It has room for one of two keys. The number 0 means absent.
 */
@Param(name = "key", gen = IntGen.class, conf = "1:2")
@Param(name = "value", gen = IntGen.class, conf = "1:3")
public class StoreOperations {
  private static final Duration TTL = Duration.ofMillis(20);

  private final AtomicIntegerArray stored = new AtomicIntegerArray(new int[] {0, 10, 20});
  private final AtomicLong time = new AtomicLong();
  private final Queue<Resource> made = new ConcurrentLinkedQueue<>();
  private final Queue<Resource> expired = new ConcurrentLinkedQueue<>();
  private final Store store = new Store();
  private final HoldfastCache<Integer, Resource> cache =
      Caches.create(
          store
              .behind(Caches.small())
              .setMaxSize(1)
              .setClock(time::get)
              .setExpireAfterWrite(TTL)
              .addCacheEntryListenerConfiguration(
                  Caches.<Integer, Resource>listener(true, this::hear)));

  private final class Store extends BackingStore<Integer, Resource> {
    @Override
    public Resource load(Integer key) {
      int number = stored.get(key);
      return number == 0 ? null : make(number);
    }

    @Override
    public void write(Cache.Entry<? extends Integer, ? extends Resource> entry) {
      stored.set(entry.getKey(), entry.getValue().number());
    }

    @Override
    public void delete(Object key) {
      stored.set((Integer) key, 0);
    }
  }

  private Resource make(int number) {
    Resource resource = new Resource(number);
    made.add(resource);
    return resource;
  }

  private void hear(CacheEntryEvent<? extends Integer, ? extends Resource> event) {
    if (event.getEventType() == EventType.EXPIRED) {
      expired.add(event.getValue());
    }
  }

  private static int numberOf(Resource resource) {
    return resource == null ? 0 : resource.number();
  }

  @Operation(params = "key")
  public int get(int key) {
    return numberOf(cache.get(key));
  }

  @Operation(params = "key")
  public int getInBulk(int key) {
    return numberOf(cache.getAll(Set.of(key)).get(key));
  }

  @Operation(params = "key")
  public int fetch(int key) {
    try (Lease<Integer, Resource> lease = cache.fetch(key, this::fetchFromStore)) {
      require(lease == null || lease.value().releases() == 0, "a leased value was released");
      return lease == null ? 0 : lease.value().number();
    }
  }

  private Fetched<Resource> fetchFromStore(int key) {
    Resource loaded = store.load(key);
    return loaded == null ? null : Fetched.of(loaded);
  }

  @Operation(params = {"key", "value"})
  public void put(int key, int value) {
    cache.put(key, make(value));
  }

  @Operation(params = "key")
  public void remove(int key) {
    cache.remove(key);
  }

  @Operation(params = "key")
  public int increment(int key) {
    return cache.invoke(
        key,
        (entry, arguments) -> {
          entry.setValue(make(numberOf(entry.getValue()) + 1));
          return entry.getValue().number();
        });
  }

  @Operation
  public void clear() {
    cache.clear();
  }

  @Operation
  public void expire() {
    time.addAndGet(2 * TTL.toNanos());
  }

  @Validate
  public void cacheAgreesWithStoreAndReleasesEachValueOnce() {
    inspectAtRest();
  }

  private void inspectAtRest() {
    require(cache.weight() <= 1, "the cache is over its bound");
    for (Cache.Entry<Integer, Resource> entry : cache) {
      require(entry.getValue().number() == stored.get(entry.getKey()), "a stale value is cached");
      require(entry.getValue().releases() == 0, "a cached value was released");
    }
    cache.close();
    for (Resource resource : made) {
      require(resource.releases() == 1, "a value was not released exactly once");
    }
    List<Resource> all = List.copyOf(expired);
    for (int i = 0; i < all.size(); i++) {
      require(all.indexOf(all.get(i)) == i, "an expiry was announced twice");
    }
  }

  private static void require(boolean condition, String fault) {
    if (!condition) {
      throw new IllegalStateException(fault);
    }
  }

  /** The store alone. */
  public static final class Specification {
    private final int[] stored = {0, 10, 20};

    public int get(int key) {
      return stored[key];
    }

    public int getInBulk(int key) {
      return stored[key];
    }

    public int fetch(int key) {
      return stored[key];
    }

    public void put(int key, int value) {
      stored[key] = value;
    }

    public void remove(int key) {
      stored[key] = 0;
    }

    public int increment(int key) {
      return ++stored[key];
    }

    public void clear() {}

    public void expire() {}
  }
}
