package dev.holdfast.memory;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The {@link Shape} of each class that one cache has met. */
final class Shapes {
  /** A power of two. */
  private static final int SHARED_TEXTS = 64;

  /** Beyond so many, classes are probably being generated, and should be free to go. */
  private static final int MOST_CLASSES = 2048;

  private final Map<Class<?>, Shape> known = new ConcurrentHashMap<>();

  /** Strings lately met in Hibernate's keys and entries. Threads race for the places. */
  private final @Nullable String[] texts = new String[SHARED_TEXTS];

  /** A place where objects are found, such as a field. Most hold one class. */
  final class Site {
    private @Nullable Shape latest;

    Shape shapeOf(Class<?> type) {
      Shape shape = latest;
      if (shape == null || shape.type() != type) {
        shape = known.get(type);
        if (shape == null) {
          if (known.size() >= MOST_CLASSES) {
            known.clear();
          }
          shape = known.computeIfAbsent(type, Shapes.this::learn);
        }

        latest = shape;
      }
      return shape;
    }
  }

  Site site() {
    return new Site();
  }

  private Shape learn(Class<?> type) {
    try {
      if (type.isArray()) {
        return ofArray(type);
      } else if (Borders.isShared(type)) {
        return Shape.fixed(type, 0);
      } else if (JdkShapes.covers(type)) {
        return JdkShapes.of(type, site());
      }
      return ofFields(type);
    } catch (LinkageError | SecurityException e) {
      return opaque(type, 0, "the fields of " + type.getName() + " cannot be listed (" + e + ")");
    }
  }

  private Shape ofArray(Class<?> type) {
    int slot = Layout.slot(type.getComponentType());
    if (type == byte[].class) {
      return Shape.leaf(type, bytes -> Layout.array(((byte[]) bytes).length, 1));
    } else if (type.getComponentType().isPrimitive()) {
      return Shape.leaf(type, array -> Layout.array(Array.getLength(array), slot));
    }
    Site site = site();
    return Shape.holder(
        type,
        (object, walk) -> {
          Object[] array = (Object[]) object;
          return Layout.array(array.length, slot)
              + walk.spread(array.length, array.length, i -> walk.size(array[i], site));
        });
  }

  /** Reading a field runs none of the object's code, so it cannot set off a lazy load. */
  private Shape ofFields(Class<?> type) {
    long own = Layout.instance(type);
    List<Part> found = new ArrayList<>();
    Class<?> each = type;
    for (; !JdkShapes.covers(each); each = each.getSuperclass()) {
      for (Field field : each.getDeclaredFields()) {
        if (Modifier.isStatic(field.getModifiers()) || field.getType().isPrimitive()) {
          continue;
        } else if (!field.trySetAccessible()) {
          return opaque(
              type,
              own,
              "the package of " + each.getName() + " is not open to the module dev.holdfast");
        }
        found.add(new Part(field, site(), Borders.mayHoldSharedText(field)));
      }
    }
    Part[] parts = found.toArray(Part[]::new);
    Shape.Measure inherited = JdkShapes.inheritedBy(type, each, site());
    if (parts.length == 0 && inherited == null) {
      return Shape.fixed(type, own);
    }
    return Shape.holder(
        type,
        (object, walk) -> {
          long bytes = inherited == null ? own : own + inherited.of(object, walk);
          for (Part part : parts) {
            Object value = part.in(object);
            bytes += part.mayBeShared && wasMet(value) ? 0 : walk.size(value, part.site);
          }
          return bytes;
        });
  }

  private record Part(Field field, Site site, boolean mayBeShared) {
    @Nullable Object in(Object object) {
      try {
        return field.get(object);
      } catch (IllegalAccessException e) {
        throw new LinkageError("The field was made accessible", e);
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // Only the very instance is shared.
  private boolean wasMet(@Nullable Object text) {
    if (text == null) {
      return true;
    }
    int place = text.hashCode() & (SHARED_TEXTS - 1);
    if (texts[place] == text || texts[place ^ 1] == text) {
      return true;
    }
    texts[place ^ 1] = texts[place];
    texts[place] = (String) text;
    return false;
  }

  static Shape opaque(Class<?> type, long bytes, String reason) {
    return Shape.holder(
        type,
        (object, walk) -> {
          walk.gap = reason;
          return bytes;
        });
  }
}
