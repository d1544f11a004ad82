package dev.holdfast.copy;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectInputValidation;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The plan of a class with a {@code readObject} but no format of its own. Such a hook nearly always
 * calls {@code defaultReadObject} and then checks the fields or rebuilds transient ones, as
 * Hibernate's query keys do. So it is run against a stream with no bytes, whose {@code
 * defaultReadObject} copies the fields. If it does anything else, or throws, a real stream decides.
 */
final class ReadObjectPlan extends Plan {
  private record Level(Fields fields, @Nullable MethodHandle readObject) {}

  private final Constructor<?> constructor;
  private final List<Level> levels = new ArrayList<>();

  /** Set once a hook has asked for what only a real stream has, so that it is not run in vain. */
  private volatile boolean needsStream;

  /** Takes the serializable classes of a hierarchy, from the top down. */
  ReadObjectPlan(Constructor<?> constructor, List<Class<?>> hierarchy)
      throws ReflectiveOperationException {
    super(false);
    this.constructor = constructor;
    for (Class<?> type : hierarchy) {
      levels.add(new Level(new Fields(ClassPlans.serialFields(type)), Hooks.readObject(type)));
    }
  }

  @Override
  Object shell(Object source) throws Throwable {
    return Hooks.construct(constructor);
  }

  @Override
  Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk)
      throws Throwable {
    Object copy = walk.shellOf(source);
    for (Level level : levels) {
      if (needsStream) {
        throw new NeedsStream();
      }
      MethodHandle readObject = level.readObject();
      if (readObject == null) {
        copyFields(level.fields(), source, copy, walk);
        continue;
      }
      var stream = new FieldsOnlyStream(level.fields(), source, copy, walk);
      try {
        readObject.invokeExact(copy, (ObjectInputStream) stream);
      } catch (Exception e) {
        throw new NeedsStream();
      }
      // The hook may have caught what the stream threw.
      if (!stream.copied || needsStream) {
        throw new NeedsStream();
      }
    }
    return copy;
  }

  private static void copyFields(Fields fields, Object source, Object copy, Walk walk)
      throws Throwable {
    fields.copyPlain(copy, source);
    @Nullable Object[] parts = fields.parts(source);
    walk.copyAll(parts);
    fields.setParts(copy, parts);
  }

  /** Reading primitive data from it throws, as it would from a real stream: none was written. */
  private final class FieldsOnlyStream extends ObjectInputStream {
    private final Fields fields;
    private final Object source;
    private final Object copy;
    private final Walk walk;
    private boolean started;
    private boolean copied;

    FieldsOnlyStream(Fields fields, Object source, Object copy, Walk walk) throws IOException {
      this.fields = fields;
      this.source = source;
      this.copy = copy;
      this.walk = walk;
    }

    @Override
    public void defaultReadObject() {
      if (started) {
        throw unsupported();
      }
      started = true;
      try {
        copyFields(fields, source, copy, walk);
      } catch (Error e) {
        throw e;
      } catch (Throwable e) {
        throw new NeedsStream();
      }
      copied = true;
    }

    @Override
    public GetField readFields() {
      throw unsupported();
    }

    @Override
    public void registerValidation(ObjectInputValidation validation, int priority) {
      throw unsupported();
    }

    @Override
    protected Object readObjectOverride() {
      throw unsupported();
    }

    private NeedsStream unsupported() {
      needsStream = true;
      return new NeedsStream();
    }
  }
}
