package dev.holdfast.copy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Java serialization within one call. Class descriptors bypass the bytes: the writer queues them
 * and the reader meets them in the same order. That saves most of a small value's cost, and no
 * class is looked up by name, so the copy has the original's classes whichever loaders have them.
 */
final class RoundTrip {
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
  private final Queue<ObjectStreamClass> descriptors = new ArrayDeque<>();
  private final Queue<Class<?>> proxyClasses = new ArrayDeque<>(0);

  private RoundTrip() {}

  static @Nullable Object of(Object value) throws IOException, ClassNotFoundException {
    var trip = new RoundTrip();
    try (var out = trip.new Output()) {
      out.writeObject(value);
    }
    try (var in = trip.new Input()) {
      return in.readObject();
    }
  }

  private final class Output extends ObjectOutputStream {
    Output() throws IOException {
      super(bytes);
    }

    @Override
    protected void writeClassDescriptor(ObjectStreamClass descriptor) {
      descriptors.add(descriptor);
    }

    @Override
    protected void annotateProxyClass(Class<?> type) {
      proxyClasses.add(type);
    }
  }

  private final class Input extends ObjectInputStream {
    Input() throws IOException {
      super(new ByteArrayInputStream(bytes.toByteArray()));
    }

    @Override
    protected ObjectStreamClass readClassDescriptor() {
      return descriptors.remove();
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass descriptor) {
      return descriptor.forClass();
    }

    @Override
    protected Class<?> resolveProxyClass(String[] interfaces) {
      return proxyClasses.remove();
    }
  }
}
