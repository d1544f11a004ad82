package dev.holdfast.copy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A value in Java serialization's form, from which any thread may read copies. Class descriptors
 * bypass the bytes: the writer lists them and a reader meets them in the same order. That saves
 * most of a small value's cost, and no class is looked up by name, so a copy has the original's
 * classes whichever loaders have them.
 */
final class RoundTrip {
  private final List<ObjectStreamClass> descriptors = new ArrayList<>();
  private final List<Class<?>> proxyClasses = new ArrayList<>(0);

  /** Objects that have a plan, but that a stream would refuse or must not copy. */
  private final List<Object> bypassing = new ArrayList<>(0);

  private final byte[] bytes;

  /** Stands in the stream for one of the {@link #bypassing} objects, and has its parts copied. */
  @SuppressWarnings({"serial", "ArrayRecordComponent"}) // The stream checks each part.
  private record StandIn(int index, @Nullable Object[] parts) implements Serializable {}

  RoundTrip(Object value) throws IOException {
    var written = new ByteArrayOutputStream(256);
    try (var out = new Output(written)) {
      out.writeObject(value);
    }
    bytes = written.toByteArray();
  }

  @Nullable Object read() throws IOException, ClassNotFoundException {
    try (var in = new Input()) {
      return in.readObject();
    }
  }

  /** Returns whether an application's code may have decided what was written. */
  boolean ranWriteHooks() {
    for (ObjectStreamClass descriptor : descriptors) {
      Class<?> type = descriptor.forClass();
      if (!JdkPlans.isJdk(type) && !type.isArray() && Plans.lookUp(type) == Plans.SERIALIZED) {
        return true;
      }
    }
    return false;
  }

  private final class Output extends ObjectOutputStream {
    Output(ByteArrayOutputStream written) throws IOException {
      super(written);
      enableReplaceObject(true);
    }

    @Override
    protected Object replaceObject(Object object) {
      Plan plan = Plans.of(object);
      if (plan == Plans.NOT_SERIALIZABLE
          || (object instanceof Serializable && plan != Plans.UNTOUCHED)) {
        return object;
      }
      bypassing.add(object);
      return new StandIn(bypassing.size() - 1, plan.parts(object));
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
    private final Iterator<ObjectStreamClass> nextDescriptor = descriptors.iterator();
    private final Iterator<Class<?>> nextProxyClass = proxyClasses.iterator();

    Input() throws IOException {
      super(new ByteArrayInputStream(bytes));
      enableResolveObject(!bypassing.isEmpty());
    }

    @Override
    protected @Nullable Object resolveObject(Object object) throws IOException {
      if (!(object instanceof StandIn standIn)) {
        return object;
      }
      Object source = bypassing.get(standIn.index);
      try {
        return Walk.rebuild(source, standIn.parts);
      } catch (Error e) {
        throw e;
      } catch (Throwable e) {
        throw new IOException("rebuilding a " + source.getClass().getName() + " threw " + e, e);
      }
    }

    @Override
    protected ObjectStreamClass readClassDescriptor() {
      return nextDescriptor.next();
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass descriptor) {
      return descriptor.forClass();
    }

    @Override
    protected Class<?> resolveProxyClass(String[] interfaces) {
      return nextProxyClass.next();
    }
  }
}
