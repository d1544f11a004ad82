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

  private final int partCount;

  // Each takes (to, from).
  private final MethodHandle sourceToCopy;
  private final MethodHandle sourceToParts;
  private final MethodHandle partsToCopy;

  /** Takes fields to be read and written, or only read if they belong to a record. */
  Fields(List<Field> fields) throws IllegalAccessException {
    List<MethodHandle> plain = new ArrayList<>();
    List<MethodHandle> reads = new ArrayList<>();
    List<MethodHandle> writes = new ArrayList<>();
    for (Field field : fields) {
      boolean writable = !field.getDeclaringClass().isRecord();
      if (!isPlain(field)) {
        int index = reads.size();
        reads.add(
            step(
                insertArguments(MethodHandles.arrayElementSetter(Object[].class), 1, index),
                getter(field)));
        if (writable) {
          writes.add(step(setter(field), partGetter(index)));
        }
      } else if (writable) {
        plain.add(step(setter(field), getter(field)));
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
    MethodHandle setter = MethodHandles.lookup().unreflectSetter(field);
    return setter.asType(setter.type().erase());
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
