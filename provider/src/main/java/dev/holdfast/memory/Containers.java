package dev.holdfast.memory;

import static dev.holdfast.memory.Layout.REFERENCE;

import java.util.Arrays;
import java.util.Collection;
import java.util.ConcurrentModificationException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.RandomAccess;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's collections that hold their own elements. A wrapper or a view of just any collection is
 * not among them: asking it for its size could load a lazy one.
 */
final class Containers {
  private static final int SMALLEST_TABLE = 16;

  private Containers() {}

  /** Returns what measures a collection's structure and elements, or null for any other class. */
  static Shape.@Nullable Measure of(Class<?> type, Shapes.Site site) {
    boolean isMap = Map.class.isAssignableFrom(type);
    IntToLongFunction structure =
        isMap || Collection.class.isAssignableFrom(type) ? structureOf(type, isMap) : null;
    if (structure == null) {
      return null;
    }
    return (object, walk) -> {
      try {
        int size = sizeOf(object);
        return structure.applyAsLong(size) + (size == 0 ? 0 : elements(object, size, walk, site));
      } catch (ConcurrentModificationException
          | NoSuchElementException
          | IndexOutOfBoundsException e) {
        walk.gap = "a " + type.getName() + " in it changed while it was being measured";
        return 0;
      }
    };
  }

  /** The views of a map or a list count as the whole, which they keep alive. */
  private static @Nullable IntToLongFunction structureOf(Class<?> type, boolean isMap) {
    String name = type.getName().replaceFirst("^java\\.util\\.(concurrent\\.)?", "");
    long hashNode = Layout.object(3, Integer.BYTES);
    long linkedNode = Layout.object(5, Integer.BYTES);
    long treeNode = Layout.object(5, 1);
    int slots = isMap ? 2 : 1;
    return switch (name.startsWith("Collections$") ? name : name.replaceFirst("\\$.*", "")) {
      case "ArrayList", "Vector", "Stack", "PriorityQueue" ->
          size -> size == 0 ? 0 : references(size + size / 8 + 2L);
      case "ArrayDeque" -> size -> references(Math.max(SMALLEST_TABLE, size + size / 4L));
      case "Arrays", "CopyOnWriteArrayList", "CopyOnWriteArraySet" -> Containers::references;
      case "ImmutableCollections" ->
          name.endsWith("12") || name.endsWith("Map1")
              ? size -> 0
              : size ->
                  references((long) size * slots * (List.class.isAssignableFrom(type) ? 1 : 2));
      case "Collections$SingletonList",
          "Collections$SingletonSet",
          "Collections$SingletonMap",
          "Collections$EmptyList",
          "Collections$EmptySet",
          "Collections$EmptyMap",
          "RegularEnumSet",
          "JumboEnumSet" ->
          size -> 0;
      case "EnumMap" -> size -> references(size + 2L);
      case "IdentityHashMap" -> size -> 2 * table(size);
      case "LinkedList", "ConcurrentLinkedDeque" -> size -> size * Layout.object(3, 0);
      case "ConcurrentLinkedQueue" -> size -> size * Layout.object(2, 0);
      case "HashMap", "ConcurrentHashMap", "Hashtable", "Properties" ->
          size -> table(size) + size * hashNode;
      case "LinkedHashMap", "WeakHashMap" -> size -> table(size) + size * linkedNode;
      case "HashSet" -> plus(HashMap.class, size -> table(size) + size * hashNode);
      case "LinkedHashSet" -> plus(LinkedHashMap.class, size -> table(size) + size * linkedNode);
      case "TreeMap", "ConcurrentSkipListMap", "ConcurrentSkipListSet" -> size -> size * treeNode;
      case "TreeSet" -> plus(TreeMap.class, size -> size * treeNode);
      default -> null;
    };
  }

  private static IntToLongFunction plus(Class<?> inner, IntToLongFunction structure) {
    long bytes = Layout.instance(inner);
    return size -> bytes + structure.applyAsLong(size);
  }

  private static long references(long count) {
    return Layout.array(count, REFERENCE);
  }

  /** A hash table doubles when it is three quarters full. */
  private static long table(int size) {
    return size == 0
        ? 0
        : references(Math.max(SMALLEST_TABLE, Long.highestOneBit((size * 4L + 2) / 3 * 2 - 1)));
  }

  static boolean isOne(Object object) {
    return object instanceof Collection || object instanceof Map;
  }

  /** Measures what is behind a view that is known to be of an immutable collection. */
  static long ofImmutable(Object view, Walk walk, Shapes.Site site) {
    int size = sizeOf(view);
    long slots = view instanceof Map ? 4 : view instanceof Set ? 2 : 1;
    return Layout.object(1, Integer.BYTES)
        + references(size * slots)
        + elements(view, size, walk, site);
  }

  private static int sizeOf(Object container) {
    return container instanceof Map<?, ?> map ? map.size() : ((Collection<?>) container).size();
  }

  private static long elements(Object container, int size, Walk walk, Shapes.Site site) {
    if (container instanceof Map<?, ?> map) {
      Iterator<? extends Map.Entry<?, ?>> entries = map.entrySet().iterator();
      // The map keeps the view that this has made.
      return Layout.object(1, 0)
          + walk.sample(
              size,
              turn -> {
                Map.Entry<?, ?> entry = entries.next();
                return walk.size(entry.getKey(), site) + walk.size(entry.getValue(), site);
              });
    } else if (container instanceof RandomAccess && container instanceof List<?> list) {
      return walk.spread(size, i -> walk.size(list.get(i), site));
    }
    Iterator<?> elements = ((Collection<?>) container).iterator();
    return walk.sample(size, turn -> walk.size(elements.next(), site));
  }

  /** Returns whether a subclass leaves alone the methods by which its elements are read here. */
  static boolean readsAsItsAncestor(Class<?> type) {
    return Arrays.stream(type.getMethods())
        .filter(
            method ->
                Set.of("size", "iterator", "listIterator", "entrySet", "get")
                    .contains(method.getName()))
        .allMatch(method -> JdkShapes.covers(method.getDeclaringClass()));
  }
}
