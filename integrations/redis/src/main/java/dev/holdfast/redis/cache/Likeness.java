package dev.holdfast.redis.cache;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells quickly that two equal keys have the same name in Redis. {@code equals} does not show that,
 * since it may ignore a field that the name is made of, and making the name takes microseconds.
 */
final class Likeness {
  private static final int MAX_DEPTH = 8;

  /** The JDK's classes whose {@code equals} leaves nothing out, beside numbers and java.time's. */
  private static final Set<Class<?>> PLAIN =
      Set.of(String.class, UUID.class, Boolean.class, Character.class, Locale.class, Date.class);

  /** Every field of a class, or nothing if some are out of reach. */
  private static final ClassValue<Optional<List<Field>>> FIELDS =
      new ClassValue<>() {
        @Override
        protected Optional<List<Field>> computeValue(Class<?> type) {
          List<Field> fields = new ArrayList<>();
          for (Class<?> each = type; each != null; each = each.getSuperclass()) {
            Stream.of(each.getDeclaredFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()))
                .forEach(fields::add);
          }
          return fields.stream().allMatch(Field::trySetAccessible)
              ? Optional.of(List.copyOf(fields))
              : Optional.empty();
        }
      };

  private Likeness() {}

  /** Returns true if equal keys are alike in every part, and false if that is not certain. */
  static boolean holds(Object one, Object equal) {
    return one instanceof String
        || one instanceof Long
        || one instanceof Integer
        || holds(one, equal, 0);
  }

  @SuppressWarnings("ReferenceEquality") // The shortest way to yes.
  private static boolean holds(@Nullable Object one, @Nullable Object other, int depth) {
    if (one == other) {
      return true;
    } else if (one == null
        || other == null
        || one.getClass() != other.getClass()
        || depth > MAX_DEPTH) {
      return false;
    }
    Class<?> type = one.getClass();
    if (one instanceof Object[] array) {
      return allHold(Arrays.asList(array), Arrays.asList((Object[]) other), depth);
    } else if (type.isArray()) {
      return Objects.deepEquals(one, other);
    } else if (type.getClassLoader() != null) {
      return FIELDS.get(type).filter(fields -> fieldsHold(fields, one, other, depth)).isPresent();
    } else if (one instanceof List<?> list) {
      return allHold(list, (List<?>) other, depth);
    }
    return (one instanceof Number
            || PLAIN.contains(type)
            || type.getPackageName().equals("java.time"))
        && one.equals(other);
  }

  private static boolean allHold(List<?> ones, List<?> others, int depth) {
    Iterator<?> other = others.iterator();
    for (Object one : ones) {
      if (!other.hasNext() || !holds(one, other.next(), depth + 1)) {
        return false;
      }
    }
    return !other.hasNext();
  }

  private static boolean fieldsHold(List<Field> fields, Object one, Object other, int depth) {
    try {
      for (Field field : fields) {
        if (!holds(field.get(one), field.get(other), depth + 1)) {
          return false;
        }
      }
      return true;
    } catch (IllegalAccessException e) {
      return false;
    }
  }
}
