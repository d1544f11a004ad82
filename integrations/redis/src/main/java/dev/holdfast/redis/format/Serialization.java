package dev.holdfast.redis.format;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Java serialization under an {@link AllowList}. Classes are checked on writing too, so that a put
 * fails at once rather than every later get.
 */
final class Serialization {
  private final AllowList allowed;
  private final ClassLoader managerLoader;

  Serialization(AllowList allowed, ClassLoader managerLoader) {
    this.allowed = allowed;
    this.managerLoader = managerLoader;
  }

  byte[] write(Object object) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Writer out = new Writer(bytes)) {
      out.writeObject(object);
      for (Class<?> type : out.written) {
        allowed.checkClass(type);
      }
    }
    return bytes.toByteArray();
  }

  private static final class Writer extends ObjectOutputStream {
    final List<Class<?>> written = new ArrayList<>();

    Writer(OutputStream out) throws IOException {
      super(out);
    }

    @Override
    protected void annotateClass(Class<?> type) {
      written.add(type);
    }

    @Override
    protected void annotateProxyClass(Class<?> type) {
      Collections.addAll(written, type.getInterfaces());
      written.add(type);
    }
  }

  @SuppressWarnings("BanSerializableRead") // Through the allow-list.
  @Nullable Object read(byte[] bytes) throws IOException, ClassNotFoundException {
    try (Reader in = new Reader(bytes)) {
      try {
        return in.readObject();
      } catch (IOException e) {
        throw in.refusal != null ? in.refusal : e;
      }
    }
  }

  private final class Reader extends ObjectInputStream {
    @Nullable Refusal refusal;

    Reader(byte[] bytes) throws IOException {
      super(new ByteArrayInputStream(bytes));
      ObjectInputFilter own =
          step -> {
            try {
              allowed.check(step, bytes.length);
              return ObjectInputFilter.Status.ALLOWED;
            } catch (Refusal e) {
              refusal = e;
              return ObjectInputFilter.Status.REJECTED;
            }
          };
      // Setting a filter would otherwise switch off the one that the whole JVM has.
      setObjectInputFilter(ObjectInputFilter.merge(own, getObjectInputFilter()));
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass described)
        throws IOException, ClassNotFoundException {
      for (ClassLoader loader :
          new ClassLoader[] {managerLoader, Thread.currentThread().getContextClassLoader()}) {
        try {
          return Class.forName(described.getName(), false, loader);
        } catch (ClassNotFoundException e) {
          // The next loader may have it.
        }
      }
      return super.resolveClass(described);
    }
  }
}
