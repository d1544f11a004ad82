package dev.holdfast.copy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.util.ArrayDeque;
import java.util.Queue;

/** Java serialization, with classes handed from writer to reader so that none is found by name. */
final class RoundTrip {
  private RoundTrip() {}

  static Object of(Object value) throws IOException, ClassNotFoundException {
    Queue<Class<?>> classes = new ArrayDeque<>();
    var bytes = new ByteArrayOutputStream();
    try (var out =
        new ObjectOutputStream(bytes) {
          @Override
          protected void annotateClass(Class<?> type) {
            classes.add(type);
          }

          @Override
          protected void annotateProxyClass(Class<?> type) {
            classes.add(type);
          }
        }) {
      out.writeObject(value);
    }
    try (var in =
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())) {
          @Override
          protected Class<?> resolveClass(ObjectStreamClass descriptor) {
            return classes.remove();
          }

          @Override
          protected Class<?> resolveProxyClass(String[] interfaces) {
            return classes.remove();
          }
        }) {
      return in.readObject();
    }
  }
}
