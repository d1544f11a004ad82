package dev.holdfast.memory;

import java.util.function.ToLongFunction;

/**
 * How the instances of one class are measured.
 *
 * @param isLeaf whether they lead to no other object of the application's, and so to no cycle
 * @param fixed the size that they all have, or {@link #VARIES}
 */
record Shape(Class<?> type, boolean isLeaf, long fixed, Measure measure) {
  static final long VARIES = -1;

  interface Measure {
    long of(Object object, Walk walk);
  }

  static Shape fixed(Class<?> type, long bytes) {
    return new Shape(type, /* isLeaf= */ true, bytes, (object, walk) -> bytes);
  }

  static Shape leaf(Class<?> type, ToLongFunction<Object> measure) {
    return new Shape(
        type, /* isLeaf= */ true, VARIES, (object, walk) -> measure.applyAsLong(object));
  }

  static Shape holder(Class<?> type, Measure measure) {
    return new Shape(type, /* isLeaf= */ false, VARIES, measure);
  }
}
