package dev.holdfast.stress.lincheck;

import dev.holdfast.LongCache;
import java.util.HashMap;
import java.util.Map;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;

/** A {@link LongCache} of one fold with room for every key, which must behave as a map does. */
@Param(name = "key", gen = IntGen.class, conf = "0:2")
@Param(name = "value", gen = IntGen.class, conf = "0:9")
public class LongCacheOperations {
  private final LongCache cache = new LongCache(7);

  @Operation(params = "key")
  public long get(int key) {
    return cache.get(key, -1);
  }

  @Operation(params = "key")
  public boolean containsKey(int key) {
    return cache.containsKey(key);
  }

  @Operation(params = {"key", "value"})
  public void put(int key, int value) {
    cache.put(key, value);
  }

  @Operation(params = "key")
  public boolean remove(int key) {
    return cache.remove(key);
  }

  @Operation
  public void clear() {
    cache.clear();
  }

  /** The same operations on a map. */
  public static final class Specification {
    private final Map<Integer, Integer> map = new HashMap<>();

    public long get(int key) {
      return map.getOrDefault(key, -1);
    }

    public boolean containsKey(int key) {
      return map.containsKey(key);
    }

    public void put(int key, int value) {
      map.put(key, value);
    }

    public boolean remove(int key) {
      return map.remove(key) != null;
    }

    public void clear() {
      map.clear();
    }
  }
}
