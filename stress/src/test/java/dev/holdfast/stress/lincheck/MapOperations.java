package dev.holdfast.stress.lincheck;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.stress.Caches;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import javax.cache.event.EventType;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.Validate;

/** JCache's single-key operations, which together must behave as a map does. */
@Param(name = "key", gen = IntGen.class, conf = "1:2")
@Param(name = "value", gen = IntGen.class, conf = "1:3")
public class MapOperations {
  private final HoldfastCache<Integer, Integer> cache = Caches.create(configuration());

  /** The entries as the listener knows them; null without one. */
  private Integer[] heard;

  private String disorder;

  HoldfastConfiguration<Integer, Integer> configuration() {
    return Caches.small();
  }

  /** The same, with one copy on the heap and the entries off it. */
  public static class OnTier extends MapOperations {
    @Override
    HoldfastConfiguration<Integer, Integer> configuration() {
      return super.configuration().setMaxSize(1).setOffHeap(1 << 16);
    }
  }

  /** Adds a listener, after which every write claims its key. Call it first, and never clear. */
  public void listen() {
    heard = new Integer[3];
    cache.registerCacheEntryListener(
        Caches.listener(
            true,
            event -> {
              if (!Objects.equals(heard[event.getKey()], event.getOldValue())) {
                disorder = event + " came after the value " + heard[event.getKey()];
              }
              boolean stored = event.getEventType() != EventType.REMOVED;
              heard[event.getKey()] = stored ? event.getValue() : null;
            }));
  }

  @Operation(params = "key")
  public Integer get(int key) {
    return cache.get(key);
  }

  @Operation(params = "key")
  public boolean containsKey(int key) {
    return cache.containsKey(key);
  }

  @Operation(params = {"key", "value"})
  public void put(int key, int value) {
    cache.put(key, value);
  }

  @Operation(params = {"key", "value"})
  public Integer getAndPut(int key, int value) {
    return cache.getAndPut(key, value);
  }

  @Operation(params = {"key", "value"})
  public boolean putIfAbsent(int key, int value) {
    return cache.putIfAbsent(key, value);
  }

  @Operation(params = {"key", "value"})
  public boolean replace(int key, int value) {
    return cache.replace(key, value);
  }

  @Operation(params = {"key", "value", "value"})
  public boolean replaceIfEqual(int key, int expected, int value) {
    return cache.replace(key, expected, value);
  }

  @Operation(params = {"key", "value"})
  public Integer getAndReplace(int key, int value) {
    return cache.getAndReplace(key, value);
  }

  @Operation(params = "key")
  public boolean remove(int key) {
    return cache.remove(key);
  }

  @Operation(params = {"key", "value"})
  public boolean removeIfEqual(int key, int expected) {
    return cache.remove(key, expected);
  }

  @Operation(params = "key")
  public Integer getAndRemove(int key) {
    return cache.getAndRemove(key);
  }

  @Operation(params = "key")
  public int increment(int key) {
    return cache.invoke(
        key,
        (entry, arguments) -> {
          entry.setValue(entry.exists() ? entry.getValue() + 1 : 1);
          return entry.getValue();
        });
  }

  /** Atomic here, because the cache has one segment. */
  @Operation
  public void clear() {
    cache.clear();
  }

  /** Returns how often an iteration meets a key. It is atomic only for keys that nobody writes. */
  public int countInIteration(int key) {
    int count = 0;
    for (var entry : cache) {
      count += entry.getKey() == key ? 1 : 0;
    }
    return count;
  }

  @Validate
  public void listenerHeardEveryChangeInOrder() {
    inspectAtRest();
  }

  private void inspectAtRest() {
    for (int key = 1; heard != null && key < heard.length; key++) {
      if (!Objects.equals(heard[key], cache.get(key))) {
        disorder = "the listener was last told that key " + key + " has " + heard[key];
      }
    }
    cache.close();
    if (disorder != null) {
      throw new IllegalStateException(disorder);
    }
  }

  /** The same operations on a map. */
  public static final class Specification {
    private final Map<Integer, Integer> map = new HashMap<>();

    public void listen() {}

    public int countInIteration(int key) {
      return map.containsKey(key) ? 1 : 0;
    }

    public Integer get(int key) {
      return map.get(key);
    }

    public boolean containsKey(int key) {
      return map.containsKey(key);
    }

    public void put(int key, int value) {
      map.put(key, value);
    }

    public Integer getAndPut(int key, int value) {
      return map.put(key, value);
    }

    public boolean putIfAbsent(int key, int value) {
      return map.putIfAbsent(key, value) == null;
    }

    public boolean replace(int key, int value) {
      return map.replace(key, value) != null;
    }

    public boolean replaceIfEqual(int key, int expected, int value) {
      return map.replace(key, expected, value);
    }

    public Integer getAndReplace(int key, int value) {
      return map.replace(key, value);
    }

    public boolean remove(int key) {
      return map.remove(key) != null;
    }

    public boolean removeIfEqual(int key, int expected) {
      return map.remove(key, expected);
    }

    public Integer getAndRemove(int key) {
      return map.remove(key);
    }

    public int increment(int key) {
      return map.merge(key, 1, Integer::sum);
    }

    public void clear() {
      map.clear();
    }
  }
}
