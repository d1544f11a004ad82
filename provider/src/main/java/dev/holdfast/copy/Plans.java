package dev.holdfast.copy;

import java.io.NotSerializableException;
import java.io.Serializable;
import java.lang.ref.Reference;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds the plan of each class, and keeps it without pinning a class loader.
 *
 * <p>A plan refers both to its class and, being our object, to our loader. Whichever of the two
 * holds it strongly keeps the other alive, so the one that dies first must hold it:
 *
 * <ul>
 *   <li>a class from our loader or one below it holds its own plan, in a {@link ClassValue};
 *   <li>for a class from a loader above, such as the JDK's, we hold the plan and the class has a
 *       weak reference, which is a JDK object and pins nothing of ours;
 *   <li>between unrelated loaders, as in OSGi, either may die first. The class has a soft
 *       reference, as it does for the JDK's own serialization descriptors.
 * </ul>
 */
final class Plans {

  /** For a class whose every instance is immutable all the way down. */
  static final Plan SHARED = JdkPlans.leaf(source -> source);

  /** For a class that keeps its identity even where a stream copies what is around it. */
  static final Plan UNTOUCHED =
      new Plan(true) {
        @Override
        Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk) {
          return source;
        }
      };

  /** For a class that only a real stream can copy. */
  static final Plan SERIALIZED =
      JdkPlans.leaf(
          source -> {
            throw new NeedsStream();
          });

  static final Plan NOT_SERIALIZABLE =
      new Plan(false) {
        @Override
        Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk)
            throws NotSerializableException {
          throw new NotSerializableException(source.getClass().getName());
        }
      };

  private static final Map<Class<?>, Plan> FROM_LOADERS_ABOVE = new ConcurrentHashMap<>();

  /** Holds a plan, or a reference to one. */
  private static final ClassValue<Object> HELD =
      new ClassValue<>() {
        @Override
        protected Object computeValue(Class<?> type) {
          ClassLoader ours = Plans.class.getClassLoader();
          if (descends(type.getClassLoader(), ours)) {
            return make(type);
          }
          if (descends(ours, type.getClassLoader())) {
            Plan plan = make(type);
            return new WeakReference<>(FROM_LOADERS_ABOVE.computeIfAbsent(type, unused -> plan));
          }
          return new SoftReference<>(make(type));
        }
      };

  private Plans() {}

  /** Returns true for the commonest keys and fields, which are worth sparing a look-up. */
  static boolean isCommonLeaf(@Nullable Object value) {
    return value instanceof String
        || value instanceof Long
        || value instanceof Integer
        || value instanceof Boolean
        || value instanceof Double
        || value instanceof Short
        || value instanceof Byte
        || value instanceof Character
        || value instanceof Float;
  }

  static Plan of(Object value) {
    return isCommonLeaf(value) ? SHARED : lookUp(value.getClass());
  }

  static Plan lookUp(Class<?> type) {
    while (true) {
      Object held = HELD.get(type);
      if (held instanceof Plan plan) {
        return plan;
      }
      if (((Reference<?>) held).get() instanceof Plan plan) {
        return plan;
      }
      HELD.remove(type);
    }
  }

  private static Plan make(Class<?> type) {
    if (JdkPlans.isImmutable(type)) {
      return SHARED;
    }
    // Spring Data's pages are serializable, but for this immutable part of some.
    if (Hibernate.isNeverCopied(type)
        || type.getName().equals("org.springframework.data.domain.Unpaged")) {
      return UNTOUCHED;
    }
    if (type == Optional.class) {
      return JdkPlans.optional();
    }
    boolean serializable = Serializable.class.isAssignableFrom(type);
    if (!serializable && !type.isRecord()) {
      return NOT_SERIALIZABLE;
    }
    if (type.isArray() || JdkPlans.isJdk(type)) {
      return serializable ? JdkPlans.of(type) : NOT_SERIALIZABLE;
    }
    try {
      return ClassPlans.of(type);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError outOfReach) {
      // A closed module, a hidden class, no jdk.unsupported: serialization has more privilege.
      return serializable ? SERIALIZED : NOT_SERIALIZABLE;
    }
  }

  private static boolean descends(@Nullable ClassLoader loader, @Nullable ClassLoader ancestor) {
    ClassLoader each = loader;
    while (each != ancestor && each != null) {
      each = each.getParent();
    }
    return each == ancestor;
  }
}
