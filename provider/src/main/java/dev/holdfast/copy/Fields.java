package dev.holdfast.copy;

import static java.lang.invoke.MethodHandles.filterArguments;
import static java.lang.invoke.MethodHandles.insertArguments;
import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Moves a list of fields from one object to another. A field is <em>plain</em> if its type alone
 * shows that its value can be shared; each of the others holds a part.
 *
 * <p>The accessors of all the fields are joined into one method handle for each job. The JVM
 * compiles a busy handle as a unit, so a job costs one indirect call however many fields it moves.
 */
final class Fields {
  private static final MethodType STEP = methodType(void.class, Object.class, Object.class);

  /** Whether the JDK warns when reflection sets a final field, or refuses (JEP 500). */
  private static final boolean FINAL_MEANS_FINAL = Runtime.version().feature() >= 26;

  private static final AtomicBoolean WARNED = new AtomicBoolean();

  private final int partCount;

  // Each takes (to, from).
  private final MethodHandle sourceToCopy;
  private final MethodHandle sourceToParts;
  private final MethodHandle partsToCopy;

  /** Takes fields to be read and written, or only read if they belong to a record. */
  Fields(List<Field> fields) throws ReflectiveOperationException {
    this(fields, FINAL_MEANS_FINAL);
  }

  Fields(List<Field> fields, boolean finalMeansFinal) throws ReflectiveOperationException {
    List<Field> parts = fields.stream().filter(field -> !isPlain(field)).toList();
    List<MethodHandle> plain = new ArrayList<>();
    List<MethodHandle> reads = new ArrayList<>();
    List<MethodHandle> writes = new ArrayList<>();
    for (Field part : parts) {
      var store =
          insertArguments(MethodHandles.arrayElementSetter(Object[].class), 1, reads.size());
      reads.add(step(store, getter(part)));
    }
    Stream<Class<?>> levels = fields.stream().map(Field::getDeclaringClass);
    for (Class<?> level : levels.distinct().filter(each -> !each.isRecord()).toList()) {
      List<Field> own =
          fields.stream().filter(field -> field.getDeclaringClass() == level).toList();
      MethodHandle defaultRead =
          finalMeansFinal && own.stream().anyMatch(field -> Modifier.isFinal(field.getModifiers()))
              ? Hooks.defaultReadObject(level)
              : null;
      if (defaultRead != null) {
        DefaultRead all = new DefaultRead(level, defaultRead, own, parts);
        plain.add(all.step("copyPlain"));
        writes.add(all.step("setParts"));
      } else {
        for (Field field : own) {
          if (isPlain(field)) {
            plain.add(step(setter(field), getter(field)));
          } else {
            writes.add(step(setter(field), partGetter(parts.indexOf(field))));
          }
        }
      }
    }
    partCount = reads.size();
    sourceToCopy = inTurn(plain);
    sourceToParts = inTurn(reads);
    partsToCopy = inTurn(writes);
  }

  static boolean isPlain(Field field) {
    Class<?> type = field.getType();
    return type.isPrimitive()
        || type.isEnum()
        || (Modifier.isFinal(type.getModifiers()) && JdkPlans.isImmutable(type));
  }

  /** Returns a handle from an object to the field's value. */
  static MethodHandle getter(Field field) throws IllegalAccessException {
    field.setAccessible(true);
    MethodHandle getter = MethodHandles.lookup().unreflectGetter(field);
    return getter.asType(getter.type().erase());
  }

  /** Returns a handle from an array of parts, passed as an object, to one of them. */
  static MethodHandle partGetter(int index) {
    return insertArguments(MethodHandles.arrayElementGetter(Object[].class), 1, index)
        .asType(methodType(Object.class, Object.class));
  }

  private static MethodHandle setter(Field field) throws IllegalAccessException {
    field.setAccessible(true);
    try {
      MethodHandle setter = MethodHandles.lookup().unreflectSetter(field);
      return setter.asType(setter.type().erase());
    } catch (IllegalAccessException refused) {
      if (WARNED.compareAndSet(false, true)) {
        Module own = Fields.class.getModule();
        System.getLogger("dev.holdfast")
            .log(
                System.Logger.Level.WARNING,
                "This JVM does not let Holdfast set %s, so such values are copied by Java serialization, which is slow; start it with --enable-final-field-mutation=%s"
                    .formatted(field, own.isNamed() ? own.getName() : "ALL-UNNAMED"));
      }
      throw refused;
    }
  }

  private static MethodHandle step(MethodHandle write, MethodHandle read) {
    return filterArguments(write, 1, read).asType(STEP);
  }

  /** Joins steps as a balanced tree, since the JIT compiler inlines only so deep. */
  private static MethodHandle inTurn(List<MethodHandle> steps) {
    int count = steps.size();
    if (count <= 1) {
      return count == 0 ? MethodHandles.empty(STEP) : steps.get(0);
    }
    return MethodHandles.foldArguments(
        inTurn(steps.subList(count / 2, count)), inTurn(steps.subList(0, count / 2)));
  }

  @Nullable Object[] parts(Object source) {
    if (partCount == 0) {
      return Plan.NO_PARTS;
    }
    var parts = new Object[partCount];
    try {
      sourceToParts.invokeExact((Object) parts, source);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable impossible) {
      throw new UndeclaredThrowableException(impossible);
    }
    return parts;
  }

  void copyPlain(Object copy, Object source) throws Throwable {
    sourceToCopy.invokeExact(copy, source);
  }

  void setParts(Object copy, @Nullable Object[] parts) throws Throwable {
    partsToCopy.invokeExact(copy, (Object) parts);
  }
}
