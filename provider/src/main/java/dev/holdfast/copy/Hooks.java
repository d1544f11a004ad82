package dev.holdfast.copy;

import static java.lang.invoke.MethodType.methodType;

import java.io.Externalizable;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds a class's serialization hooks and constructor by the JDK's own rules, through {@code
 * sun.reflect.ReflectionFactory}, which the JDK exports for this purpose. It is called reflectively
 * because a runtime may lack it, and from the bootstrap loader because OSGi would hide it.
 */
public final class Hooks {
  private static final MethodType REPLACER = methodType(Object.class, Object.class);
  private static final MethodType READER =
      methodType(void.class, Object.class, ObjectInputStream.class);

  private Hooks() {}

  /** Returns a constructor that runs only that of the first superclass that is not serializable. */
  public static Constructor<?> constructor(Class<?> type) throws ReflectiveOperationException {
    if (ask("newConstructorForSerialization", type) instanceof Constructor<?> constructor) {
      return constructor;
    }
    throw new NoSuchMethodException(type.getName() + " has no constructor for serialization");
  }

  /** Calls such a constructor. A method handle made from it would allocate the superclass. */
  static Object construct(Constructor<?> constructor) throws Throwable {
    try {
      return constructor.newInstance(Plan.NO_PARTS);
    } catch (InvocationTargetException e) {
      throw Objects.requireNonNullElse(e.getCause(), e);
    }
  }

  /** Returns the hook, declared or inherited, as {@code (Object) Object}. */
  static @Nullable MethodHandle writeReplace(Class<?> type) throws ReflectiveOperationException {
    return hook("writeReplaceForSerialization", type, REPLACER);
  }

  /** Returns the hook, declared or inherited, as {@code (Object) Object}. */
  static @Nullable MethodHandle readResolve(Class<?> type) throws ReflectiveOperationException {
    return hook("readResolveForSerialization", type, REPLACER);
  }

  /** Returns the hook of this very class as {@code (Object, ObjectInputStream) void}. */
  static @Nullable MethodHandle readObject(Class<?> type) throws ReflectiveOperationException {
    return hook("readObjectForSerialization", type, READER);
  }

  /**
   * Returns what {@link DefaultRead} needs, shaped as {@link #readObject} is; null before Java 24.
   */
  static @Nullable MethodHandle defaultReadObject(Class<?> type)
      throws ReflectiveOperationException {
    try {
      return hook("defaultReadObjectForSerialization", type, READER);
    } catch (NoSuchMethodException e) {
      return null;
    }
  }

  /** Returns whether this very class writes something other than its fields. */
  static boolean hasOwnFormat(Class<?> type) throws ReflectiveOperationException {
    for (var field : type.getDeclaredFields()) {
      if (field.getName().equals("serialPersistentFields")) {
        return true;
      }
    }
    return ask("writeObjectForSerialization", type) != null;
  }

  /** Returns whether serializing the class does nothing but write and read its fields. */
  public static boolean hasNone(Class<?> type) throws ReflectiveOperationException {
    for (Class<?> level = type;
        Serializable.class.isAssignableFrom(level);
        level = level.getSuperclass()) {
      if (hasOwnFormat(level) || readObject(level) != null) {
        return false;
      }
    }
    return !Externalizable.class.isAssignableFrom(type)
        && writeReplace(type) == null
        && readResolve(type) == null;
  }

  private static @Nullable MethodHandle hook(String question, Class<?> type, MethodType shape)
      throws ReflectiveOperationException {
    return ask(question, type) instanceof MethodHandle hook ? hook.asType(shape) : null;
  }

  private static @Nullable Object ask(String question, Class<?> type)
      throws ReflectiveOperationException {
    Class<?> factory = Class.forName("sun.reflect.ReflectionFactory", true, null);
    Object instance = factory.getMethod("getReflectionFactory").invoke(null);
    return factory.getMethod(question, Class.class).invoke(instance, type);
  }
}
