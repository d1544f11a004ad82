package dev.holdfast.codec;

import java.io.InvalidObjectException;
import java.io.ObjectStreamException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for Spring Data's {@code Pageable.unpaged()}, which every page that was not asked for
 * by number holds, and which is not serializable. Its name is part of the stored format.
 */
record Unpaged(Serializable sort) implements Serializable {
  private static final String PACKAGE = "org.springframework.data.domain.";

  /** Returns the stand-in, or any other object as it is. */
  static @Nullable Object replacing(@Nullable Object object) throws InvalidObjectException {
    if (object == null
        || object instanceof Serializable
        || !object.getClass().getName().equals(PACKAGE + "Unpaged")) {
      return object;
    }
    try {
      return new Unpaged(
          (Serializable) type("Pageable", object).getMethod("getSort").invoke(object));
    } catch (ReflectiveOperationException e) {
      throw new InvalidObjectException(e.toString());
    }
  }

  private Object readResolve() throws ObjectStreamException {
    try {
      return type("Pageable", sort).getMethod("unpaged", type("Sort", sort)).invoke(null, sort);
    } catch (ReflectiveOperationException e) {
      throw new InvalidObjectException(e.toString());
    }
  }

  private static Class<?> type(String name, Object beside) throws ClassNotFoundException {
    return Class.forName(PACKAGE + name, false, beside.getClass().getClassLoader());
  }
}
