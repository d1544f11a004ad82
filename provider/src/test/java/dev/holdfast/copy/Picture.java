package dev.holdfast.copy;

import dev.holdfast.copy.Specimens.Node;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.Date;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Writes out all that can be observed of a graph: classes, fields, transient ones too, order, and
 * which references lead to the same object. Two graphs with one picture are interchangeable.
 */
public final class Picture {
  private final StringBuilder text = new StringBuilder();
  private final IdentityHashMap<Object, Integer> numbers = new IdentityHashMap<>();
  private final List<Object> objects = new ArrayList<>();

  public Picture(Object root) {
    draw(root);
  }

  /** Changes the graph, to show up what a picture cannot: who shares state, and access order. */
  @SuppressWarnings("JavaUtilDate") // It is the mutable class that users cache most.
  void scribble() {
    for (Object object : objects) {
      if (object instanceof Node node) {
        node.inherited = -1;
      } else if (object instanceof Object[] array) {
        Arrays.fill(array, 0, Math.min(1, array.length), null);
      } else if (object.getClass().isArray()) {
        Array.set(
            object, 0, Array.get(Array.newInstance(object.getClass().getComponentType(), 1), 0));
      } else if (object instanceof LinkedHashMap<?, ?> map && !map.isEmpty()) {
        var unused = map.get(map.keySet().iterator().next());
      } else if (object instanceof ArrayList
          || object instanceof ArrayDeque
          || object instanceof HashSet) {
        ((Collection<?>) object).clear();
      } else if (object instanceof Date date) {
        date.setTime(0);
      } else if (object instanceof BitSet bits) {
        bits.clear();
      } else if (object instanceof AtomicLong count) {
        count.set(-1);
      }
    }
  }

  private void draw(Object object) {
    if (object == null
        || object instanceof Class
        || object instanceof Enum
        || object instanceof String) {
      text.append(object).append(' ');
      return;
    }
    if (object instanceof Number && !(object instanceof AtomicLong)) {
      text.append(object.getClass().getSimpleName()).append(object).append(' ');
      return;
    }
    if (!(object instanceof Boolean || object instanceof Character)) {
      Integer number = numbers.putIfAbsent(object, numbers.size());
      if (number != null) {
        text.append('#').append(number).append(' ');
        return;
      }
      objects.add(object);
    }
    text.append(object.getClass().getName()).append('(');
    drawContent(object);
    text.append(")\n");
  }

  private void drawContent(Object object) {
    if (object.getClass().isArray()) {
      for (int i = 0; i < Array.getLength(object); i++) {
        draw(Array.get(object, i));
      }
    } else if (object instanceof Map<?, ?> map) {
      draw(map instanceof SortedMap<?, ?> sorted ? sorted.comparator() : null);
      Map<Object, Object> values = new LinkedHashMap<>();
      map.forEach(values::put);
      for (Object key :
          ordered(values.keySet(), map instanceof SortedMap || map instanceof LinkedHashMap)) {
        draw(key);
        draw(values.get(key));
      }
    } else if (object instanceof Set<?> set) {
      draw(set instanceof SortedSet<?> sorted ? sorted.comparator() : null);
      ordered(set, set instanceof SortedSet || set instanceof LinkedHashSet).forEach(this::draw);
    } else if (object instanceof Collection<?> collection) {
      text.append(toleratesNull(collection));
      collection.forEach(this::draw);
    } else if (object.getClass().getEnclosingClass() == Specimens.class) {
      drawFields(object);
    } else if (object instanceof Date date) {
      text.append(date).append(millis(date));
    } else if (!object.toString().contains("@")) {
      text.append(object);
    }
  }

  private void drawFields(Object object) {
    text.append(object == Specimens.Singleton.INSTANCE ? "the one" : "");
    for (Class<?> type = object.getClass();
        type.getEnclosingClass() != null;
        type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          field.setAccessible(true);
          text.append(field.getName()).append('=');
          try {
            draw(field.get(object));
          } catch (IllegalAccessException e) {
            throw new LinkageError(field.toString(), e);
          }
        }
      }
    }
  }

  @SuppressWarnings("JavaUtilDate") // As above.
  private static long millis(Date date) {
    return date.getTime();
  }

  private static boolean toleratesNull(Collection<?> collection) {
    try {
      var unused = collection.contains(null);
      return true;
    } catch (NullPointerException e) {
      return false;
    }
  }

  /** Sorts keys whose order is unspecified. */
  private static List<?> ordered(Collection<?> keys, boolean specified) {
    List<Object> list = new ArrayList<>(keys);
    if (!specified) {
      list.sort(
          Comparator.comparing(
              key -> key instanceof Node node ? node.id + key.getClass().getName() : "" + key));
    }
    return list;
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
