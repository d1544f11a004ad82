package dev.holdfast.copy;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Plans for the JDK's common collections. A map's parts are its keys and values, in turn. */
@SuppressWarnings("unchecked") // A copy is given only copies of what its source held.
final class CollectionPlans {

  /** For {@code Arrays.asList}. The walk checks afterwards that nothing else had the array. */
  static final Plan ARRAY_VIEW =
      new Plan(false) {
        @Override
        @Nullable Object[] parts(Object source) {
          return elements(source);
        }

        @Override
        Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk) {
          walk.noteArray(/* view= */ true);
          return Arrays.asList(parts);
        }
      };

  private CollectionPlans() {}

  @SuppressWarnings("JdkObsolete") // The copy of a LinkedList is a LinkedList.
  static Plan of(Class<?> type) {
    return switch (type.getName()) {
      case "java.util.ArrayList" -> new ArrayListPlan();
      case "java.util.Arrays$ArrayList" -> ARRAY_VIEW;
      case "java.util.LinkedList" -> collection(size -> new LinkedList<>());
      case "java.util.ArrayDeque" -> collection(ArrayDeque::new);
      case "java.util.concurrent.CopyOnWriteArrayList" ->
          collection(size -> new CopyOnWriteArrayList<>());
      case "java.util.HashSet" -> collection(size -> new HashSet<>(tableSize(size)));
      case "java.util.LinkedHashSet" -> collection(size -> new LinkedHashSet<>(tableSize(size)));
      case "java.util.HashMap" -> map(source -> new HashMap<>(tableSize(source.size())));
      case "java.util.concurrent.ConcurrentHashMap" ->
          map(source -> new ConcurrentHashMap<>(source.size()));
      case "java.util.LinkedHashMap" -> map(CollectionPlans::emptyLike);
      // Only a clone inherits the key type.
      case "java.util.EnumMap" -> map(source -> emptied(((EnumMap<?, ?>) source).clone()));
      case "java.util.TreeMap", "java.util.TreeSet" -> new SortedPlan();
      case "java.util.ImmutableCollections$List12", "java.util.ImmutableCollections$ListN" ->
          frozen(CollectionPlans::elements, CollectionPlans::immutableList);
      case "java.util.ImmutableCollections$Set12", "java.util.ImmutableCollections$SetN" ->
          frozen(CollectionPlans::elements, (source, parts) -> Set.of(parts));
      case "java.util.ImmutableCollections$Map1", "java.util.ImmutableCollections$MapN" ->
          frozen(
              CollectionPlans::keysAndValues,
              (source, parts) -> Map.copyOf(putAll(new HashMap<>(), parts)));
      case "java.util.Collections$SingletonList" ->
          frozen(CollectionPlans::elements, (source, parts) -> Collections.singletonList(parts[0]));
      case "java.util.Collections$SingletonSet" ->
          frozen(CollectionPlans::elements, (source, parts) -> Collections.singleton(parts[0]));
      case "java.util.Collections$SingletonMap" ->
          frozen(
              CollectionPlans::keysAndValues,
              (source, parts) -> Collections.singletonMap(parts[0], parts[1]));
      case "java.util.Collections$UnmodifiableCollection" ->
          view(backing -> Collections.unmodifiableCollection((Collection<?>) backing));
      case "java.util.Collections$UnmodifiableList",
          "java.util.Collections$UnmodifiableRandomAccessList" ->
          view(backing -> Collections.unmodifiableList((List<?>) backing));
      case "java.util.Collections$UnmodifiableSet" ->
          view(backing -> Collections.unmodifiableSet((Set<?>) backing));
      case "java.util.Collections$UnmodifiableMap" ->
          view(backing -> Collections.unmodifiableMap((Map<?, ?>) backing));
      default -> Plans.SERIALIZED;
    };
  }

  private static Plan collection(IntFunction<Collection<Object>> empty) {
    return new Plan(false) {
      @Override
      @Nullable Object[] parts(Object source) {
        return elements(source);
      }

      @Override
      Object shell(Object source) {
        return empty.apply(((Collection<?>) source).size());
      }

      @Override
      Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk) {
        var copy = (Collection<Object>) (shell == null ? shell(source) : shell);
        copy.addAll(Arrays.asList(parts));
        return copy;
      }
    };
  }

  private static Plan map(Function<Map<?, ?>, Map<Object, Object>> empty) {
    return new Plan(false) {
      @Override
      @Nullable Object[] parts(Object source) {
        return keysAndValues(source);
      }

      @Override
      Object shell(Object source) {
        return empty.apply((Map<?, ?>) source);
      }

      @Override
      Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk) {
        return putAll((Map<Object, Object>) (shell == null ? shell(source) : shell), parts);
      }
    };
  }

  private static Plan frozen(
      Function<Object, Object[]> takeApart, BiFunction<Object, Object[], Object> build) {
    return new Plan(true) {
      @Override
      @Nullable Object[] parts(Object source) {
        return takeApart.apply(source);
      }

      @Override
      Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk) {
        return build.apply(source, parts);
      }
    };
  }

  /**
   * A view's one part is the collection behind it, which its owner often keeps as well. If that is
   * shared, so is the view.
   */
  private static Plan view(UnaryOperator<Object> wrap) {
    return new Plan(true) {
      @Override
      @Nullable Object[] parts(Object source) {
        return new Object[] {Backing.of(source)};
      }

      @Override
      Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk) {
        return wrap.apply(parts[0]);
      }
    };
  }

  /** {@code Stream.toList} and {@code List.of} share a class, but only the first tolerates null. */
  @SuppressWarnings("ReferenceEquality") // copyOf returns its argument if that is the second kind.
  private static Object immutableList(Object source, Object[] parts) {
    var list = (List<?>) source;
    boolean rejectsNull =
        !Arrays.asList(list.toArray()).contains(null) && List.copyOf(list) == list;
    return rejectsNull ? List.of(parts) : Arrays.stream(parts).toList();
  }

  private static Object[] elements(Object collection) {
    return ((Collection<?>) collection).toArray();
  }

  private static Object[] keysAndValues(Object source) {
    var map = (Map<?, ?>) source;
    // A list, because a concurrent map may grow meanwhile.
    List<Object> parts = new ArrayList<>(2 * map.size());
    map.forEach(
        (key, value) -> {
          parts.add(key);
          parts.add(value);
        });
    return parts.toArray();
  }

  private static Map<Object, Object> putAll(Map<Object, Object> map, @Nullable Object[] parts) {
    for (int i = 0; i < parts.length; i += 2) {
      map.put(parts[i], parts[i + 1]);
    }
    return map;
  }

  /** A clone inherits the access order, but hashes the keys, which may not be safe in a cycle. */
  private static Map<Object, Object> emptyLike(Map<?, ?> source) {
    for (Object key : source.keySet()) {
      if (key != null && Plans.of(key) != Plans.SHARED) {
        return new LinkedHashMap<>(
            tableSize(source.size()), 0.75f, Backing.isAccessOrdered(source));
      }
    }
    return emptied(((LinkedHashMap<?, ?>) source).clone());
  }

  private static Map<Object, Object> emptied(Object clone) {
    var map = (Map<Object, Object>) clone;
    map.clear();
    return map;
  }

  /** At least the default, so that a small table's copy usually iterates in the same order. */
  private static int tableSize(int entries) {
    return Math.max(16, (int) Math.ceil(entries / 0.75));
  }

  /** The commonest collection by far has a plan with no indirection. */
  private static final class ArrayListPlan extends Plan {
    ArrayListPlan() {
      super(false);
    }

    @Override
    @Nullable Object[] parts(Object source) {
      return ((ArrayList<?>) source).toArray();
    }

    @Override
    Object shell(Object source) {
      return new ArrayList<>();
    }

    @Override
    Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk) {
      var copy = shell == null ? new ArrayList<>(parts.length) : (ArrayList<Object>) shell;
      for (Object part : parts) {
        copy.add(part);
      }
      return copy;
    }
  }
}
