package dev.holdfast.tiers.encoding;

import dev.holdfast.codec.AllowList;
import dev.holdfast.codec.Outdated;
import dev.holdfast.codec.Payloads;
import dev.holdfast.codec.Refusal;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.Serializable;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The classes that one cache writes without Java serialization, which would cost several times as
 * much as all else that a tier does. The result is the same. If any part of an object has no shape,
 * leads back to itself or lies too deep, the whole goes through Java serialization.
 */
final class Shapes {
  // The tags that are no JdkShape's.
  static final int NULL = 0;
  static final int AGAIN = 1;
  static final int CLASS = 2;

  private static final int DEEPEST = 64;

  final int maxDepth;

  private final AllowList allowed;
  private final Payloads payloads;
  private final boolean named;
  private final Map<Class<?>, Optional<Shape>> byClass = new ConcurrentHashMap<>();
  private final Map<Long, ClassShape> byDigest = new ConcurrentHashMap<>();
  private final @Nullable Shape[] byTag = new Shape[CLASS + 1 + JdkShape.ALL.size()];

  private record Question(
      Class<?> serialClass, long arrayLength, long depth, long references, long streamBytes)
      implements ObjectInputFilter.FilterInfo {}

  /** Takes whether another process will read the bytes, and so needs the classes' names. */
  Shapes(AllowList allowed, Payloads payloads, boolean named) {
    this.allowed = allowed;
    this.payloads = payloads;
    this.named = named;
    this.maxDepth = Math.min(DEEPEST, allowed.maxDepth);
    for (JdkShape<?> shape : JdkShape.ALL) {
      try {
        if (shape.hasIdentity()) {
          admit(shape.type(), /* isWritten= */ false);
        }
        byTag[shape.tag()] = shape;
        byClass.put(shape.type(), Optional.of(shape));
      } catch (Refusal e) {
        // Java serialization will say so, to whoever stores one.
      }
    }
  }

  Shape of(Object object) throws IOException {
    Optional<Shape> shape = byClass.get(object.getClass());
    if (shape == null) {
      shape =
          make(
              object instanceof Enum<?> constant ? constant.getDeclaringClass() : object.getClass(),
              true);
      byClass.put(object.getClass(), shape);
    }
    return shape.orElseThrow(Output.NotPlain::new);
  }

  /** Reads what follows the tag and tells the shape. */
  Shape read(int tag, Input in) throws IOException {
    if (tag != CLASS) {
      Shape shape = tag > 0 && tag < byTag.length ? byTag[tag] : null;
      if (shape == null) {
        throw new Refusal(
            "it holds a kind of object that is unknown, or that disk-allow rules out");
      }
      return shape;
    }
    long digest = in.longValue();
    Shape shape = byDigest.get(digest);
    if (shape != null) {
      in.skipBytes();
      return shape;
    }
    String name = in.string();
    Class<?> type = payloads.classNamed(name);
    if (type != null
        && make(type, false).orElse(null) instanceof ClassShape made
        && made.digest == digest) {
      return made;
    }
    throw new Outdated(name, name + " has changed or gone since it was written", null);
  }

  private Optional<Shape> make(Class<?> type, boolean isWritten) throws Refusal {
    if (!Serializable.class.isAssignableFrom(type)) {
      return Optional.empty();
    }
    for (Class<?> level : ClassShape.levelsOf(type)) {
      admit(level, isWritten);
    }
    try {
      ClassShape made = new ClassShape(type, named);
      ClassShape first = byDigest.computeIfAbsent(made.digest, unused -> made);
      return first.type == type
          ? Optional.of(first)
          : Optional.empty(); // Or it is another loader's.
    } catch (ReflectiveOperationException | RuntimeException | LinkageError notPlain) {
      return Optional.empty();
    }
  }

  /** The filter that the whole JVM has counts too, as it does for Java serialization. */
  private void admit(Class<?> type, boolean isWritten) throws Refusal {
    if (isWritten) {
      allowed.checkWritten(type);
    } else {
      allowed.checkClass(type);
    }
    ObjectInputFilter filter = ObjectInputFilter.Config.getSerialFilter();
    if (filter != null
        && filter.checkInput(new Question(type, -1, 0, 0, 0))
            == ObjectInputFilter.Status.REJECTED) {
      throw new Refusal("jdk.serialFilter rules out " + type.getName() + "; admit it there");
    }
  }
}
