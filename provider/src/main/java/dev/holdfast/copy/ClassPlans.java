package dev.holdfast.copy;

import static java.lang.invoke.MethodType.methodType;

import java.io.Externalizable;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Plans for an application's records, serializable or not, and its serializable classes, by
 * serialization's rules.
 */
public final class ClassPlans {
  private ClassPlans() {}

  /** Returns the plan, or throws if reflection cannot reach some piece of the class. */
  static Plan of(Class<?> type) throws ReflectiveOperationException {
    if (type.isHidden() || Externalizable.class.isAssignableFrom(type)) {
      return Plans.SERIALIZED;
    }
    if (!Serializable.class.isAssignableFrom(type)) {
      return ofRecord(type, /* mayShare= */ true);
    }
    MethodHandle writeReplace = Hooks.writeReplace(type);
    if (writeReplace != null) {
      return new ReplacingPlan(writeReplace);
    }
    MethodHandle readResolve = Hooks.readResolve(type);
    boolean mayShare = readResolve == null;
    Plan plan = type.isRecord() ? ofRecord(type, mayShare) : ofOrdinary(type, mayShare);
    return readResolve == null || plan == Plans.SERIALIZED
        ? plan
        : new ResolvingPlan(plan, readResolve);
  }

  private static Plan ofRecord(Class<?> type, boolean mayShare)
      throws ReflectiveOperationException {
    // Fields, not accessors: those may be overridden, and serialization does not call them.
    List<Field> components = new ArrayList<>();
    for (RecordComponent component : type.getRecordComponents()) {
      components.add(type.getDeclaredField(component.getName()));
    }
    if (mayShare && components.stream().allMatch(Fields::isPlain)) {
      return Plans.SHARED;
    }
    return new RecordPlan(type, components, mayShare);
  }

  private static Plan ofOrdinary(Class<?> type, boolean mayShare)
      throws ReflectiveOperationException {
    List<Class<?>> levels = new ArrayList<>();
    boolean hasReadObject = false;
    for (Class<?> level = type;
        Serializable.class.isAssignableFrom(level);
        level = level.getSuperclass()) {
      if (Hooks.hasOwnFormat(level)) {
        return Plans.SERIALIZED;
      }
      hasReadObject |= Hooks.readObject(level) != null;
      levels.add(0, level);
    }
    Constructor<?> constructor = Hooks.constructor(type);
    if (hasReadObject) {
      return new ReadObjectPlan(constructor, levels);
    }
    List<Field> fields = levels.stream().flatMap(level -> serialFields(level).stream()).toList();
    boolean frozen = mayShare && isValueClass(type);
    if (frozen && fields.stream().allMatch(Fields::isPlain)) {
      return Plans.SHARED;
    }
    return new OrdinaryPlan(constructor, new Fields(fields), frozen);
  }

  /** Returns the fields that serialization writes for this very class, references in its order. */
  public static List<Field> serialFields(Class<?> level) {
    return Arrays.stream(level.getDeclaredFields())
        .filter(field -> (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0)
        .sorted(Comparator.comparing(Field::getName))
        .toList();
  }

  /**
   * Returns whether a copy could be told from the original only by {@code ==}: every field is final
   * and serialized. A class with no {@code equals} of its own is left out, since there identity is
   * meant to count, and so is one whose final fields may be written to.
   */
  private static boolean isValueClass(Class<?> type) throws NoSuchMethodException {
    for (Class<?> level = type; level != null; level = level.getSuperclass()) {
      boolean serialized = Serializable.class.isAssignableFrom(level);
      for (Field field : level.getDeclaredFields()) {
        int modifiers = field.getModifiers();
        boolean fixed =
            serialized && Modifier.isFinal(modifiers) && !Modifier.isTransient(modifiers);
        if (!fixed && !Modifier.isStatic(modifiers)) {
          return false;
        }
      }
    }
    return type.getMethod("equals", Object.class).getDeclaringClass() != Object.class
        && !Hibernate.mayWriteTo(type);
  }

  private static final class OrdinaryPlan extends Plan {
    private final Constructor<?> constructor;
    private final Fields fields;

    OrdinaryPlan(Constructor<?> constructor, Fields fields, boolean frozen) {
      super(frozen);
      this.constructor = constructor;
      this.fields = fields;
    }

    @Override
    @Nullable Object[] parts(Object source) {
      return fields.parts(source);
    }

    /** Has its plain fields already, so a set further down the cycle can hash it by its id. */
    @Override
    Object shell(Object source) throws Throwable {
      Object shell = Hooks.construct(constructor);
      fields.copyPlain(shell, source);
      return shell;
    }

    @Override
    Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk)
        throws Throwable {
      Object copy = shell == null ? shell(source) : shell;
      fields.setParts(copy, parts);
      return copy;
    }
  }

  private static final class RecordPlan extends Plan {
    private final Fields fields;

    /** The canonical constructor, taking the source and the parts. */
    private final MethodHandle constructor;

    RecordPlan(Class<?> type, List<Field> components, boolean frozen)
        throws ReflectiveOperationException {
      super(frozen);
      List<Field> parts =
          serialFields(type).stream().filter(field -> !Fields.isPlain(field)).toList();
      fields = new Fields(parts);

      var readers = new MethodHandle[components.size()];
      var origins = new int[components.size()];
      for (int i = 0; i < readers.length; i++) {
        int part = parts.indexOf(components.get(i));
        readers[i] = part < 0 ? Fields.getter(components.get(i)) : Fields.partGetter(part);
        origins[i] = part < 0 ? 0 : 1;
      }
      Constructor<?> canonical =
          type.getDeclaredConstructor(
              components.stream().map(Field::getType).toArray(Class<?>[]::new));
      canonical.setAccessible(true);
      MethodHandle direct = MethodHandles.lookup().unreflectConstructor(canonical).asFixedArity();
      constructor =
          MethodHandles.permuteArguments(
              MethodHandles.filterArguments(direct.asType(direct.type().erase()), 0, readers),
              methodType(Object.class, Object.class, Object.class),
              origins);
    }

    @Override
    @Nullable Object[] parts(Object source) {
      return fields.parts(source);
    }

    @Override
    Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk)
        throws Throwable {
      return (Object) constructor.invokeExact(source, (Object) parts);
    }
  }

  /** For a class with {@code writeReplace}: its copy is the copy of its replacement. */
  private static final class ReplacingPlan extends Plan {
    private final MethodHandle writeReplace;

    ReplacingPlan(MethodHandle writeReplace) {
      super(false);
      this.writeReplace = writeReplace;
    }

    @Override
    @Nullable Object[] parts(Object source) {
      Object replacement;
      try {
        replacement = (Object) writeReplace.invokeExact(source);
      } catch (Error e) {
        throw e;
      } catch (Throwable e) {
        throw new NeedsStream();
      }
      if (replacement != null && replacement.getClass() == source.getClass()) {
        // Serialization would write this one's fields, without replacing it again.
        throw new NeedsStream();
      }
      return new Object[] {replacement};
    }

    @Override
    @Nullable Object finish(
        Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk) {
      return parts[0];
    }
  }

  /**
   * Adds {@code readResolve}. As in a stream, a part that refers back keeps the unresolved copy.
   */
  private static final class ResolvingPlan extends Plan {
    private final Plan plan;
    private final MethodHandle readResolve;

    ResolvingPlan(Plan plan, MethodHandle readResolve) {
      super(false);
      this.plan = plan;
      this.readResolve = readResolve;
    }

    @Override
    @Nullable Object[] parts(Object source) {
      return plan.parts(source);
    }

    @Override
    Object shell(Object source) throws Throwable {
      return plan.shell(source);
    }

    @Override
    @Nullable Object finish(
        Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk)
        throws Throwable {
      return (Object) readResolve.invokeExact(plan.finish(source, shell, parts, walk));
    }
  }
}
