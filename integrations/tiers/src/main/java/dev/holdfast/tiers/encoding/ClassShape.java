package dev.holdfast.tiers.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.codec.Digests;
import dev.holdfast.codec.Outdated;
import dev.holdfast.copy.ClassPlans;
import dev.holdfast.copy.Hooks;
import java.io.IOException;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The shape of an enum, an array of objects, or a record or class that leaves its serialization to
 * Java. A digest of its name and fields stands before each instance, so a changed class is noticed.
 */
final class ClassShape implements Shape {
  /** From this release on, the JDK warns when reflection sets a final field (JEP 500). */
  private static final int FINAL_MEANS_FINAL = 26;

  final Class<?> type;
  final long digest;

  /** Empty unless another process will need it. */
  private final byte[] name;

  private final Field[] fields;

  /** Null for an enum or an array. */
  private final @Nullable Constructor<?> constructor;

  private final Map<String, Object> constants = new HashMap<>();
  private final boolean isRecord;
  private final boolean isEnum;

  /** Throws if the class is not of those kinds, or is out of reach. It initializes the class. */
  ClassShape(Class<?> type, boolean named) throws ReflectiveOperationException {
    this.type = type;
    this.isRecord = type.isRecord();
    this.isEnum = type.isEnum();
    List<Field> all = new ArrayList<>();
    StringBuilder description = new StringBuilder(type.getName());
    if (isEnum) {
      Stream.of(type.getEnumConstants())
          .forEach(each -> constants.put(((Enum<?>) each).name(), each));
      constructor = null;
    } else if (Object[].class.isAssignableFrom(type)) {
      constructor = null;
    } else if (type.getClassLoader() == null
        || type.isHidden()
        || Proxy.isProxyClass(type)
        || !Hooks.hasNone(type)) {
      throw new InstantiationException(type.getName());
    } else {
      for (Class<?> level : levelsOf(type)) {
        description
            .append(" ")
            .append(level.getName())
            .append("=")
            .append(ObjectStreamClass.lookup(level).getSerialVersionUID());
        all.addAll(isRecord ? componentsOf(level) : ClassPlans.serialFields(level));
      }
      constructor =
          isRecord
              ? type.getDeclaredConstructor(
                  all.stream().map(Field::getType).toArray(Class<?>[]::new))
              : Hooks.constructor(type);
      constructor.setAccessible(true);
    }
    for (Field field : all) {
      if (!isRecord
          && Modifier.isFinal(field.getModifiers())
          && Runtime.version().feature() >= FINAL_MEANS_FINAL) {
        throw new IllegalAccessException(field.toString());
      }
      field.setAccessible(true);
      description.append(" ").append(field.getName()).append(":").append(field.getType().getName());
    }
    this.fields = all.toArray(Field[]::new);
    this.digest = Digests.shortOf(description.toString());
    this.name = (named ? type.getName() : "").getBytes(UTF_8);
  }

  /** Returns the class and its serializable superclasses, nearest first. */
  static List<Class<?>> levelsOf(Class<?> type) {
    return Stream.<Class<?>>iterate(
            type,
            level -> level != null && Serializable.class.isAssignableFrom(level),
            Class::getSuperclass)
        .toList();
  }

  private static List<Field> componentsOf(Class<?> record) throws NoSuchFieldException {
    List<Field> components = new ArrayList<>();
    for (RecordComponent component : record.getRecordComponents()) {
      components.add(record.getDeclaredField(component.getName()));
    }
    return components;
  }

  @Override
  public boolean hasIdentity() {
    return !isEnum;
  }

  @Override
  public void write(Object object, Output out) throws IOException {
    out.putByte(Shapes.CLASS);
    out.putLong(digest);
    out.putBytes(name);
    if (isEnum) {
      out.putString(((Enum<?>) object).name());
    } else if (constructor == null) {
      out.putAll((Object[]) object);
    }
    try {
      for (Field field : fields) {
        out.putObject(field.get(object));
      }
    } catch (IllegalAccessException e) {
      throw new IOException(e);
    }
  }

  @Override
  public Object read(Input in) throws IOException {
    if (isEnum) {
      String text = in.string();
      Object constant = constants.get(text);
      if (constant == null) {
        throw new Outdated(type.getName(), type.getName() + " no longer has " + text, null);
      }
      return constant;
    } else if (constructor == null) {
      return in.fill((Object[]) Array.newInstance(type.getComponentType(), in.count()));
    }
    try {
      if (isRecord) {
        return constructor.newInstance(in.fill(new Object[fields.length]));
      }
      Object object = constructor.newInstance();
      for (Field field : fields) {
        field.set(object, in.object());
      }
      return object;
    } catch (ReflectiveOperationException | IllegalArgumentException e) {
      Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
      throw new Outdated(
          type.getName(), "a " + type.getName() + " cannot be made of it: " + cause, cause);
    }
  }
}
