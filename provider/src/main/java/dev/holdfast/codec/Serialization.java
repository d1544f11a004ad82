package dev.holdfast.codec;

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
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Java serialization under an {@link AllowList}. Classes and depth are checked on writing too, so
 * that a put fails at once rather than every later get. Only a reader can tell the depth, so an
 * object that has enough parts to be too deep is read back.
 */
final class Serialization {
  private static final Set<Class<?>> LEAVES =
      Set.of(String.class, Long.class, Integer.class, Double.class, Boolean.class, byte[].class);

  private static final int USUAL_LENGTH = 128;

  private final AllowList allowed;
  private final ClassLoader managerLoader;

  /** Null if another process may read what is written. */
  private final @Nullable Descriptors descriptors;

  Serialization(AllowList allowed, ClassLoader managerLoader) {
    this.allowed = allowed;
    this.managerLoader = managerLoader;
    this.descriptors = allowed.onlyOwnWrites ? new Descriptors() : null;
  }

  byte[] write(Object object) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(USUAL_LENGTH);
    try (Writer out = new Writer(bytes)) {
      out.writeObject(object);
      for (Class<?> type : out.written) {
        allowed.checkWritten(type);
      }
      out.flush();
      byte[] written = bytes.toByteArray();
      if (out.depthAtMost() > allowed.maxDepth || out.written.contains(AllowList.COPIES)) {
        readBack(written);
      }
      return written;
    }
  }

  private void readBack(byte[] bytes) throws IOException {
    try {
      read(bytes, Object.class);
    } catch (Outdated e) {
      if (!(e.getCause() instanceof ClassNotFoundException)) {
        throw e; // A class, though, may be in the context loader of whoever reads.
      }
    }
  }

  private final class Writer extends ObjectOutputStream {
    final List<Class<?>> written = new ArrayList<>();

    /** The objects that may hold others. */
    private int holders;

    Writer(OutputStream out) throws IOException {
      super(out);
      enableReplaceObject(true);
    }

    @Override
    protected @Nullable Object replaceObject(@Nullable Object object) throws IOException {
      if (object != null && !(object instanceof Enum) && !LEAVES.contains(object.getClass())) {
        holders++;
      }
      return Unpaged.replacing(object);
    }

    /** At worst the holders form one chain. A reader counts its last leaf's superclasses too. */
    int depthAtMost() {
      int longestAncestry = 0;
      for (Class<?> type : written) {
        int ancestry = 0;
        for (Class<?> each = type; each != null; each = each.getSuperclass()) {
          ancestry++;
        }
        longestAncestry = Math.max(longestAncestry, ancestry);
      }
      return holders + 1 + longestAncestry;
    }

    @Override
    protected void writeClassDescriptor(ObjectStreamClass described) throws IOException {
      if (descriptors == null) {
        super.writeClassDescriptor(described);
      } else {
        writeInt(descriptors.numberOf(described));
      }
    }

    @Override
    protected void annotateClass(Class<?> type) throws IOException {
      written.add(type);
      if (descriptors == null && StreamClasses.hidesItsFields(type)) {
        writeLong(StreamClasses.digestOfFields(type));
      }
    }

    @Override
    protected void annotateProxyClass(Class<?> type) {
      Collections.addAll(written, type.getInterfaces());
      written.add(type);
    }
  }

  @SuppressWarnings("BanSerializableRead") // Through the allow-list.
  @Nullable Object read(byte[] bytes, Class<?> wanted) throws IOException {
    try (Reader in = new Reader(bytes)) {
      Object read;
      try {
        read = in.readObject();
      } catch (IOException
          | ClassNotFoundException
          | RuntimeException
          | LinkageError
          | InternalError
          | AssertionError
          | StackOverflowError e) {
        // The JDK's own classes answer some damage with these errors.
        throw in.explain(e, wanted);
      }
      in.classes.checkUnchanged();
      return read;
    }
  }

  private final class Reader extends ObjectInputStream {
    final StreamClasses classes = new StreamClasses();
    private @Nullable Refusal refusal;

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

    IOException explain(Throwable failure, Class<?> wanted) throws Outdated {
      if (failure instanceof Outdated change) {
        return change;
      } else if (refusal != null && !classes.beganWithOtherThan(wanted)) {
        return refusal;
      }
      classes.blame(refusal != null ? refusal : failure);
      return refusal != null
          ? refusal
          : failure instanceof IOException damage ? damage : new IOException(failure);
    }

    @Override
    protected ObjectStreamClass readClassDescriptor() throws IOException, ClassNotFoundException {
      return descriptors == null ? super.readClassDescriptor() : descriptors.numbered(readInt());
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass described)
        throws IOException, ClassNotFoundException {
      if (descriptors != null) {
        return described.forClass();
      }
      try {
        Class<?> type = load(described);
        classes.found(type, described);
        if (StreamClasses.hidesItsFields(type) && available() >= Long.BYTES) {
          StreamClasses.checkFields(type, readLong());
        }
        return type;
      } catch (ClassNotFoundException | LinkageError e) {
        classes.missing(described.getName());
        throw e;
      }
    }

    private Class<?> load(ObjectStreamClass described) throws IOException, ClassNotFoundException {
      Class<?> found = find(described.getName());
      return found != null ? found : super.resolveClass(described);
    }
  }

  /** Finds a class without initializing it. */
  @Nullable Class<?> find(String name) {

    for (ClassLoader loader :
        new ClassLoader[] {managerLoader, Thread.currentThread().getContextClassLoader()}) {
      try {
        return Class.forName(name, false, loader);
      } catch (ClassNotFoundException e) {
        // The next loader may have it.
      }
    }
    return null;
  }
}
