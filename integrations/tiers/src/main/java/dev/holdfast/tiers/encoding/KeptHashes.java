package dev.holdfast.tiers.encoding;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.net.URI;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the keys of an earlier process that keep a hash code which an object's identity may have
 * gone into, such as an enum's. A write in this process could miss such a key, and a later process
 * find it again with its old value.
 *
 * <p>Nothing but its name and its value tells a kept hash code from a number that is part of the
 * key, so it goes by those.
 */
final class KeptHashes {
  private static final Pattern NAME =
      Pattern.compile(
          "(?i)[_$]?(m|my|cached|saved|(pre)?computed)?_?(hash_?(code|value)?(_?cache)?|hc?)_?");

  private static final Set<Class<?>> NUMBERS =
      Set.of(int.class, Integer.class, long.class, Long.class);

  /** A field that equals its object's hash code is taken for an id if it is below this. */
  private static final int SMALL = 1 << 24;

  /**
   * The JDK's classes whose hash code is the same in every process, beside its numbers and times.
   */
  private static final Set<Class<?>> STABLE =
      Set.of(String.class, Boolean.class, Character.class, UUID.class, Locale.class, URI.class);

  /**
   * A class's fields: those that refer to objects, and the serialized ones that a hash code fits.
   */
  private record Layout(
      List<Field> parts, List<Field> named, List<Field> numbers, boolean hashesByIdentity) {}

  private final Map<Class<?>, Layout> layouts = new ConcurrentHashMap<>();

  /** Returns a field in the key that keeps such a hash code, or null. */
  @Nullable Field in(Object key) {
    Search search = new Search();
    search.holdsAnIdentity(key);
    return search.kept;
  }

  private final class Search {
    final IdentityHashMap<Object, Boolean> seen = new IdentityHashMap<>(4);
    @Nullable Field kept;

    /** It looks at all of the part, even once it knows the answer. */
    boolean holdsAnIdentity(@Nullable Object part) {
      if (part == null || isStable(part)) {
        return false;
      } else if (part instanceof Enum) {
        return true;
      }
      Boolean known = seen.putIfAbsent(part, false);
      if (known != null) {
        return known;
      }
      Layout layout = layouts.computeIfAbsent(part.getClass(), KeptHashes::layoutOf);
      Collection<?> elements = elementsOf(part);
      boolean any = elements == null && layout.hashesByIdentity;
      for (Object element : elements == null ? List.of() : elements) {
        any |= holdsAnIdentity(element);
      }
      for (Field field : layout.parts) {
        any |= holdsAnIdentity(valueOf(field, part));
      }
      if (any && kept == null) {
        kept = hashIn(part, layout);
      }
      seen.put(part, any);
      return any;
    }
  }

  private static boolean isStable(Object part) {
    Class<?> type = part.getClass();
    return STABLE.contains(type)
        || part instanceof Number
        || part instanceof Date
        || (type.isArray() && type.getComponentType().isPrimitive())
        || (type.getPackageName().equals("java.time") && !type.isEnum());
  }

  /** Returns null if it is no container. */
  private static @Nullable Collection<?> elementsOf(Object part) {
    if (part instanceof Map<?, ?> map) {
      return List.of(map.keySet(), map.values());
    } else if (part instanceof Map.Entry<?, ?> entry) {
      return Arrays.asList(entry.getKey(), entry.getValue());
    } else if (part instanceof Object[] array) {
      return Arrays.asList(array);
    }
    return part instanceof Collection<?> elements ? elements : null;
  }

  private static @Nullable Field hashIn(Object part, Layout layout) {
    for (Field field : layout.numbers) {
      if (valueOf(field, part) instanceof Number number
          && (layout.named.contains(field)
              ? number.longValue() != 0
              : isHashCodeOf(part, number))) {
        return field;
      }
    }
    return null;
  }

  private static boolean isHashCodeOf(Object part, Number number) {
    return Math.abs(number.longValue()) >= SMALL && number.longValue() == part.hashCode();
  }

  /** What goes into the hash code of a class that cannot be looked into is not known. */
  private static Layout layoutOf(Class<?> type) {
    List<Field> all =
        Stream.<Class<?>>iterate(
                type,
                level -> level != null && level.getClassLoader() != null,
                Class::getSuperclass)
            .flatMap(level -> Stream.of(level.getDeclaredFields()))
            .filter(field -> !Modifier.isStatic(field.getModifiers()) && field.trySetAccessible())
            .toList();
    List<Field> numbers =
        all.stream()
            .filter(field -> NUMBERS.contains(field.getType()))
            .filter(field -> !Modifier.isTransient(field.getModifiers()))
            .toList();
    try {
      return new Layout(
          all.stream().filter(field -> !field.getType().isPrimitive()).toList(),
          numbers.stream().filter(field -> NAME.matcher(field.getName()).matches()).toList(),
          numbers,
          all.isEmpty() || type.getMethod("hashCode").getDeclaringClass() == Object.class);
    } catch (NoSuchMethodException e) {
      throw new LinkageError("Every object has hashCode", e);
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
