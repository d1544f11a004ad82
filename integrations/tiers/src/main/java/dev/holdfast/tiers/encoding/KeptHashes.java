package dev.holdfast.tiers.encoding;

import dev.holdfast.copy.ClassPlans;
import dev.holdfast.copy.Hooks;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the keys of an earlier process that keep a hash code which an enum or a {@code Class} may
 * have gone into. Those hash by identity, so a write in this process could miss such a key, and a
 * later process find it again with its old value.
 *
 * <p>A field gives itself away when a twin without it has the same hash code, yet is not equal.
 */
final class KeptHashes {
  private static final Set<Class<?>> HOLD_A_HASH =
      Set.of(int.class, long.class, Integer.class, Long.class);

  /** A subclass may hash an inherited field in its own way. */
  private record Use(Class<?> type, Field field) {}

  private final Map<Class<?>, List<Field>> fields = new ConcurrentHashMap<>();
  private final Map<Use, Boolean> verdicts = new ConcurrentHashMap<>();

  /** Returns the class of a part of the key that keeps such a hash code, or null. */
  @Nullable Class<?> keeperIn(Object key) {
    Search search = new Search();
    search.hashesByIdentity(key);
    return search.keeper;
  }

  private final class Search {
    final IdentityHashMap<Object, Boolean> seen = new IdentityHashMap<>(4);
    @Nullable Class<?> keeper;

    /** Returns whether the part is or holds an enum or a class. It looks at all of it. */
    boolean hashesByIdentity(@Nullable Object part) {
      if (part == null || part instanceof String || part instanceof Number) {
        return false;
      } else if (part instanceof Enum || part instanceof Class) {
        return true;
      }
      Boolean known = seen.putIfAbsent(part, false);
      if (known != null) {
        return known;
      }
      boolean any = false;
      for (Object element : elementsOf(part)) {
        any |= hashesByIdentity(element);
      }
      for (Field field : fieldsOf(part.getClass())) {
        if (!field.getType().isPrimitive() && hashesByIdentity(valueOf(field, part))) {
          any = true;
          if (verdicts.computeIfAbsent(
              new Use(part.getClass(), field), unused -> countsOnlyForEquals(field, part))) {
            keeper = part.getClass();
          }
        }
      }
      seen.put(part, any);
      return any;
    }
  }

  private static Collection<?> elementsOf(Object part) {
    if (part instanceof Map<?, ?> map) {
      return List.of(map.keySet(), map.values());
    } else if (part instanceof Object[] array) {
      return Arrays.asList(array);
    }
    return part instanceof Collection<?> elements ? elements : List.of();
  }

  private List<Field> fieldsOf(Class<?> type) {
    return fields.computeIfAbsent(
        type,
        unused ->
            Stream.<Class<?>>iterate(
                    type,
                    level -> level != null && level.getClassLoader() != null,
                    Class::getSuperclass)
                .flatMap(level -> ClassPlans.serialFields(level).stream())
                .filter(Field::trySetAccessible)
                .toList());
  }

  private boolean countsOnlyForEquals(Field field, Object part) {
    List<Field> all = fieldsOf(part.getClass());
    if (all.stream().map(Field::getType).noneMatch(HOLD_A_HASH::contains)) {
      return false;
    }
    Object twin;
    try {
      int hash = part.hashCode(); // One that is kept lazily is there from now on.
      twin = Hooks.constructor(part.getClass()).newInstance();
      for (Field each : all) {
        each.set(twin, each.equals(field) ? null : each.get(part));
      }
      if (twin.hashCode() != hash) {
        return false;
      }
    } catch (ReflectiveOperationException | RuntimeException recordOrNeedsTheField) {
      return false;
    }
    try {
      return !part.equals(twin);
    } catch (RuntimeException needsTheField) {
      return true;
    }
  }

  private static @Nullable Object valueOf(Field field, Object part) {
    try {
      return field.get(part);
    } catch (IllegalAccessException e) {
      throw new LinkageError("It has been made accessible", e);
    }
  }
}
