package dev.holdfast.stress.lincheck;

import dev.holdfast.HoldfastCache;
import dev.holdfast.stress.BackingStore;
import dev.holdfast.stress.Caches;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import javax.cache.Cache;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.Validate;

/** {@link StoreOperations} on a cache with one copy on the heap and its entries off it. */
@Param(name = "key", gen = IntGen.class, conf = "1:2")
@Param(name = "value", gen = IntGen.class, conf = "1:3")
public class TierOperations {
  private static final Duration TTL = Duration.ofMillis(20);

  private final AtomicIntegerArray stored = new AtomicIntegerArray(new int[] {0, 10, 20});
  private final AtomicLong time = new AtomicLong();
  private final Source source = new Source();
  private final HoldfastCache<Integer, Integer> cache =
      Caches.create(
          source
              .behind(Caches.small())
              .setStoreByValue(true)
              .setMaxSize(1)
              .setOffHeap(1 << 16)
              .setClock(time::get)
              .setExpireAfterAccess(TTL));

  private final class Source extends BackingStore<Integer, Integer> {
    @Override
    public Integer load(Integer key) {
      int number = stored.get(key);
      return number == 0 ? null : number;
    }

    @Override
    public void write(Cache.Entry<? extends Integer, ? extends Integer> entry) {
      stored.set(entry.getKey(), entry.getValue());
    }

    @Override
    public void delete(Object key) {
      stored.set((Integer) key, 0);
    }
  }

  private static int numberOf(Integer value) {
    return value == null ? 0 : value;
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
    return numberOf(
        cache
            .getAsync(key, missed -> CompletableFuture.completedFuture(source.load(missed)))
            .join());
  }

  @Operation(params = {"key", "value"})
  public void put(int key, int value) {
    cache.put(key, value);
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
          entry.setValue(numberOf(entry.getValue()) + 1);
          return entry.getValue();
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
  public void cacheAgreesWithStore() {
    try (cache) {
      for (Cache.Entry<Integer, Integer> entry : cache) {
        if (entry.getValue() != stored.get(entry.getKey())) {
          throw new IllegalStateException("a stale value is cached");
        }
      }
    }
  }
}
