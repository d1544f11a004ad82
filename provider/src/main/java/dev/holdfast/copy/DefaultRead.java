package dev.holdfast.copy;

import static java.lang.invoke.MethodType.methodType;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectStreamClass;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sets the fields that one class declares, final ones too, by the route that the JDK supports for
 * serialization libraries (JEP 500). Its handle sets them all at once, to what a stream gives.
 */
final class DefaultRead {
  /** A field, and which part it holds, or -1 if it is plain. */
  private record Slot(Field field, int part) {}

  private final Class<?> type;
  private final MethodHandle handle;
  private final Map<String, Slot> slots = new HashMap<>();

  /** Takes the class's serial fields, and all those of its hierarchy that hold parts. */
  DefaultRead(Class<?> type, MethodHandle handle, List<Field> fields, List<Field> parts) {
    this.type = type;
    this.handle = handle;
    for (Field field : fields) {
      field.setAccessible(true);
      slots.put(field.getName(), new Slot(field, parts.indexOf(field)));
    }
  }

  /** Returns one of the two methods below as a handle. */
  MethodHandle step(String method) throws ReflectiveOperationException {
    return MethodHandles.lookup()
        .bind(this, method, methodType(void.class, Object.class, Object.class));
  }

  void copyPlain(Object copy, Object source) throws Throwable {
    handle.invokeExact(copy, (ObjectInputStream) new Values(source, null));
  }

  void setParts(Object copy, Object parts) throws Throwable {
    handle.invokeExact(copy, (ObjectInputStream) new Values(copy, (Object[]) parts));
  }

  private final class Values extends ObjectInputStream {
    private final Object plain;
    private final Object @Nullable [] parts;

    Values(Object plain, Object @Nullable [] parts) throws IOException {
      this.plain = plain;
      this.parts = parts;
    }

    private @Nullable Object valueOf(String name) throws IOException {
      Slot slot = requireNonNull(slots.get(name));
      try {
        return slot.part < 0 ? slot.field.get(plain) : parts == null ? null : parts[slot.part];
      } catch (IllegalAccessException e) {
        throw new IOException(e);
      }
    }

    private <T> T primitive(String name, Class<T> box) throws IOException {
      return box.cast(requireNonNull(valueOf(name)));
    }

    @Override
    public GetField readFields() {
      return new GetField() {
        @Override
        public ObjectStreamClass getObjectStreamClass() {
          return ObjectStreamClass.lookup(type);
        }

        @Override
        public boolean defaulted(String name) {
          return false;
        }

        @Override
        public @Nullable Object get(String name, @Nullable Object otherwise) throws IOException {
          return valueOf(name);
        }

        @Override
        public boolean get(String name, boolean otherwise) throws IOException {
          return primitive(name, Boolean.class);
        }

        @Override
        public byte get(String name, byte otherwise) throws IOException {
          return primitive(name, Byte.class);
        }

        @Override
        public char get(String name, char otherwise) throws IOException {
          return primitive(name, Character.class);
        }

        @Override
        public short get(String name, short otherwise) throws IOException {
          return primitive(name, Short.class);
        }

        @Override
        public int get(String name, int otherwise) throws IOException {
          return primitive(name, Integer.class);
        }

        @Override
        public long get(String name, long otherwise) throws IOException {
          return primitive(name, Long.class);
        }

        @Override
        public float get(String name, float otherwise) throws IOException {
          return primitive(name, Float.class);
        }

        @Override
        public double get(String name, double otherwise) throws IOException {
          return primitive(name, Double.class);
        }
      };
    }
  }
}
