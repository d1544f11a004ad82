package dev.holdfast.memory;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * Estimates one cache's keys and values. What it learns of their classes ends with the cache, so it
 * keeps no class loader alive.
 */
public final class Sizer {
  private static final int MOST_WARNINGS = 10;

  private final Consumer<String> warnings;
  private final Set<Class<?>> warnedOf = ConcurrentHashMap.newKeySet();
  private final Shapes shapes = new Shapes();
  private final Shapes.Site keys = shapes.site();
  private final Shapes.Site values = shapes.site();

  public Sizer(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  /** Returns the bytes of both, and of all that they refer to and that is theirs. */
  public long sizeOf(Object key, Object value) {
    Walk walk = new Walk();
    long bytes = walk.size(key, keys) + walk.size(value, values);
    String gap = walk.gap;
    if (gap != null && warnedOf.size() < MOST_WARNINGS && warnedOf.add(value.getClass())) {
      warnings.accept(
          "cannot tell the size of a %s under a key of %s: %s. It may take more memory than is counted; give the cache a weigher, or make the value Weighted"
              .formatted(value.getClass().getTypeName(), key.getClass().getTypeName(), gap));
    }
    return bytes;
  }
}
