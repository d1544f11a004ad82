package dev.holdfast.memory;

import static dev.holdfast.memory.Layout.REFERENCE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.Set;
import java.util.Spliterator;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.IntToLongFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's collections that hold their own elements. A wrapper or a view of just any collection is
 * not among them: asking it for its size could load a lazy one.
 */
final class Containers {
  private static final int SMALLEST_TABLE = 16;

  /** A collection that can only be read in order is taken to go on as it does up to here. */
  private static final int MOST_STEPS = 1 << 16;

  private static final Pattern VIEW =
      Pattern.compile(".*\\$.*(SubList|SubMap|KeySet|Values|ValuesView|EntrySet|EntrySetView)");

  private Containers() {}

  /** Returns what measures a collection's structure and elements, or null for any other class. */
  static Shape.@Nullable Measure of(Class<?> type, Shapes.Site site) {
    boolean isMap = Map.class.isAssignableFrom(type);
    IntToLongFunction structure =
        isMap || Collection.class.isAssignableFrom(type) ? structureOf(type, isMap) : null;
    if (structure == null) {
      return null;
    }
    boolean isView = VIEW.matcher(type.getName()).matches();
    return (object, walk) -> {
      if (isView) {
        walk.gap = "a " + type.getName() + " keeps a whole collection alive, and shows a part";
      }
      int size = sizeOf(object);
      return structure.applyAsLong(size)
          + spareBuckets(object, size)
          + (size == 0 ? 0 : elements(object, size, walk, site));
    };
  }

  /** These tables halve themselves for a parallel stream, and so tell how long they are. */
  private static long spareBuckets(Object container, int size) {
    Class<?> type = container.getClass();
    Spliterator<?> buckets;
    if (type == HashMap.class || type == ConcurrentHashMap.class) {
      buckets = ((Map<?, ?>) container).entrySet().spliterator();
    } else if (type == HashSet.class) {
      buckets = ((Set<?>) container).spliterator();
    } else {
      return 0;
    }
    long length = 1;
    while (buckets.trySplit() != null) {
      length *= 2;
    }
    return length == 1 ? 0 : references(length) - table(size);
  }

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
      case "LinkedList" -> size -> size * Layout.object(3, 0);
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
      List<@Nullable Object> pairs = new ArrayList<>(2 * Math.min(size, Walk.MOST_ELEMENTS));
      choose(
          map.entrySet().iterator(),
          size,
          entry -> {
            pairs.add(entry.getKey());
            pairs.add(entry.getValue());
          });
      // The map keeps the view that this has made.
      return Layout.object(1, 0)
          + walk.spread(
              size,
              pairs.size() / 2,
              i -> walk.size(pairs.get(2 * i), site) + walk.size(pairs.get(2 * i + 1), site));
    } else if (container instanceof RandomAccess && container instanceof List<?> list) {
      return walk.spread(size, size, i -> walk.size(list.get(i), site));
    }
    List<@Nullable Object> chosen = new ArrayList<>(Math.min(size, Walk.MOST_ELEMENTS));
    choose(((Collection<?>) container).iterator(), size, chosen::add);
    return walk.spread(size, chosen.size(), i -> walk.size(chosen.get(i), site));
  }

  /** Passes on as many elements as a walk may want, at even steps. */
  private static <T extends @Nullable Object> void choose(
      Iterator<T> elements, int size, Consumer<T> chosen) {
    int steps = Math.min(size, MOST_STEPS);
    int wanted = Math.min(size, Walk.MOST_ELEMENTS);
    for (int step = 0, taken = 0; taken < wanted; step++) {
      T element = elements.next();
      if (step * wanted >= taken * steps) {
        chosen.accept(element);
        taken++;
      }
    }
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
