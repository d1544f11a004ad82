package dev.holdfast.codec;

import dev.holdfast.copy.ClassPlans;
import java.io.Externalizable;
import java.io.ObjectStreamClass;
import java.io.ObjectStreamField;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The classes that one stream names, to tell whether they have changed since it was written. Java
 * itself lets a record, or a class with a fixed {@code serialVersionUID}, gain a field, and reads
 * that as null or zero.
 */
final class StreamClasses {
  private static final ClassValue<Long> DIGESTS =
      new ClassValue<>() {
        @Override
        protected Long computeValue(Class<?> type) {
          return Digests.shortOf(
              Stream.<Class<?>>iterate(
                      type,
                      level -> !isOfTheJdk(level),
                      level -> Objects.requireNonNullElse(level.getSuperclass(), Object.class))
                  .flatMap(level -> ClassPlans.serialFields(level).stream())
                  .map(field -> field.getName() + ":" + field.getType().getName())
                  .collect(Collectors.joining(" ")));
        }
      };

  private final Map<Class<?>, ObjectStreamClass> described = new LinkedHashMap<>();

  /** The name of the last class met that is not the JDK's, whose forms do not change. */
  private @Nullable String suspect;

  void found(Class<?> type, ObjectStreamClass description) {
    described.put(type, description);
    if (!isOfTheJdk(type)) {
      suspect = type.getName();
    }
  }

  void missing(String name) {
    suspect = name;
  }

  /** Returns whether the stream got no further than a first class that is not of the type. */
  boolean beganWithOtherThan(Class<?> type) {
    return described.size() == 1 && described.keySet().stream().noneMatch(type::isAssignableFrom);
  }

  /** Throws if a failure to read is better explained by a changed class than by damage. */
  void blame(Throwable failure) throws Outdated {
    if (suspect != null) {
      throw new Outdated(
          suspect, "what it holds cannot be read as it was written: " + failure, failure);
    }
  }

  /** Call it once the allow-list has admitted every class, since it may initialize them. */
  void checkUnchanged() throws Outdated {
    for (Map.Entry<Class<?>, ObjectStreamClass> each : described.entrySet()) {
      Class<?> type = each.getKey();
      ObjectStreamClass now = isOfTheJdk(type) ? null : ObjectStreamClass.lookup(type);
      if (now != null && (!hasSameFields(each.getValue(), now) || hasNewParent(type))) {
        throw otherFields(type);
      }
    }
  }

  /** A stream names no field of such a class, so a digest of them is written beside its name. */
  static boolean hidesItsFields(Class<?> type) {
    return Externalizable.class.isAssignableFrom(type) && !isOfTheJdk(type);
  }

  static long digestOfFields(Class<?> type) {
    return DIGESTS.get(type);
  }

  static void checkFields(Class<?> type, long digest) throws Outdated {
    if (digest != digestOfFields(type)) {
      throw otherFields(type);
    }
  }

  private static Outdated otherFields(Class<?> type) {
    return new Outdated(
        type.getName(), type.getName() + " had other fields when it was written", null);
  }

  /** Both lists are in the order that serialization prescribes. */
  private static boolean hasSameFields(ObjectStreamClass then, ObjectStreamClass now) {
    ObjectStreamField[] before = then.getFields();
    ObjectStreamField[] after = now.getFields();
    return before.length == after.length
        && IntStream.range(0, before.length).allMatch(i -> isSame(before[i], after[i]));
  }

  private static boolean isSame(ObjectStreamField one, ObjectStreamField other) {
    return one.getName().equals(other.getName())
        && one.getTypeCode() == other.getTypeCode()
        && Objects.equals(one.getTypeString(), other.getTypeString());
  }

  private boolean hasNewParent(Class<?> type) {
    Class<?> parent = type.getSuperclass();
    return parent != null
        && Serializable.class.isAssignableFrom(parent)
        && !described.containsKey(parent);
  }

  private static boolean isOfTheJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader.equals(ClassLoader.getPlatformClassLoader());
  }
}
