package dev.holdfast.benchmarks.traffic;

import java.util.LinkedHashSet;
import java.util.Set;

/** The keys that exact LRU holds. Each method returns whether the key was among them. */
final class ExactLru {
  private final Set<Long> keys = new LinkedHashSet<>();
  private final int size;

  ExactLru(int size) {
    this.size = size;
  }

  boolean contains(Long key) {
    return keys.contains(key);
  }

  boolean use(Long key) {
    return keys.remove(key) && keys.add(key);
  }

  boolean put(Long key) {
    boolean found = keys.remove(key);
    keys.add(key);
    if (keys.size() > size) {
      keys.remove(keys.iterator().next());
    }
    return found;
  }

  boolean remove(Long key) {
    return keys.remove(key);
  }
}
