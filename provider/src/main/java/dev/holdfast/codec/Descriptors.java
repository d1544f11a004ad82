package dev.holdfast.codec;

import java.io.ObjectStreamClass;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Numbers the classes of streams that only their writer will read. Describing a class in each
 * stream costs more than writing a small object of it.
 */
final class Descriptors {
  private final Map<Class<?>, Integer> numbers = new ConcurrentHashMap<>();
  private final List<ObjectStreamClass> byNumber = new CopyOnWriteArrayList<>();

  int numberOf(ObjectStreamClass described) {
    Integer number = numbers.get(described.forClass());
    return number != null ? number : add(described);
  }

  private synchronized int add(ObjectStreamClass described) {
    return numbers.computeIfAbsent(
        described.forClass(),
        unused -> {
          byNumber.add(described);
          return byNumber.size() - 1;
        });
  }

  ObjectStreamClass numbered(int number) {
    return byNumber.get(number);
  }
}
