package dev.holdfast.copy;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The plan of {@link TreeMap} and {@link TreeSet}. The parts are the comparator, then each key and
 * its value, which for a set is null.
 *
 * <p>Like deserialization, it never compares keys: in a cycle they may be unfinished. A tree takes
 * entries on trust only from another sorted collection, so the parts are dressed up as one.
 */
@SuppressWarnings("unchecked") // A copy is given only copies of what its source held.
final class SortedPlan extends Plan {
  SortedPlan() {
    super(false);
  }

  @Override
  @Nullable Object[] parts(Object source) {
    List<@Nullable Object> parts = new ArrayList<>();
    parts.add(comparatorOf(source));
    if (source instanceof TreeMap<?, ?> map) {
      map.forEach(
          (key, value) -> {
            parts.add(key);
            parts.add(value);
          });
    } else {
      for (Object element : (TreeSet<?>) source) {
        parts.add(element);
        parts.add(null);
      }
    }
    return parts.toArray();
  }

  @Override
  Object shell(Object source) {
    Comparator<Object> comparator = comparatorOf(source);
    if (comparator != null && Plans.of(comparator) != Plans.SHARED) {
      throw new NeedsStream();
    }
    return empty(source, comparator);
  }

  @Override
  Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk) {
    var entries = new Presorted(parts);
    Object copy = shell == null ? empty(source, entries.comparator()) : shell;
    if (copy instanceof TreeMap) {
      ((TreeMap<Object, Object>) copy).putAll(entries);
    } else {
      ((TreeSet<Object>) copy).addAll(new TreeMap<>(entries).navigableKeySet());
    }
    return copy;
  }

  private static Object empty(Object source, @Nullable Comparator<Object> comparator) {
    return source instanceof TreeMap ? new TreeMap<>(comparator) : new TreeSet<>(comparator);
  }

  private static @Nullable Comparator<Object> comparatorOf(Object source) {
    return source instanceof TreeMap
        ? ((TreeMap<Object, ?>) source).comparator()
        : ((TreeSet<Object>) source).comparator();
  }

  /** As much of a sorted map as {@link TreeMap} reads when it builds itself from one. */
  @SuppressWarnings("JdkObsolete") // SortedMap is the type that TreeMap looks for.
  private static final class Presorted extends AbstractMap<Object, Object>
      implements SortedMap<Object, Object> {
    private final @Nullable Object[] parts;

    Presorted(@Nullable Object[] parts) {
      this.parts = parts;
    }

    @Override
    public @Nullable Comparator<Object> comparator() {
      return (Comparator<Object>) parts[0];
    }

    @Override
    public Set<Map.Entry<Object, Object>> entrySet() {
      return new AbstractSet<>() {
        @Override
        public int size() {
          return parts.length / 2;
        }

        @Override
        public Iterator<Map.Entry<Object, Object>> iterator() {
          return IntStream.range(0, size()).mapToObj(Presorted.this::entry).iterator();
        }
      };
    }

    private Map.Entry<Object, Object> entry(int index) {
      return new SimpleImmutableEntry<>(parts[2 * index + 1], parts[2 * index + 2]);
    }

    @Override
    public SortedMap<Object, Object> subMap(Object from, Object to) {
      throw new UnsupportedOperationException();
    }

    @Override
    public SortedMap<Object, Object> headMap(Object to) {
      throw new UnsupportedOperationException();
    }

    @Override
    public SortedMap<Object, Object> tailMap(Object from) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Object firstKey() {
      throw new UnsupportedOperationException();
    }

    @Override
    public Object lastKey() {
      throw new UnsupportedOperationException();
    }
  }
}
