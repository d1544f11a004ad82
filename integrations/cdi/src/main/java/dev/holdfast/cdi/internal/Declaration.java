package dev.holdfast.cdi.internal;

import dev.holdfast.cdi.internal.Model.Mark;
import dev.holdfast.cdi.internal.Model.Marked;
import dev.holdfast.cdi.internal.Model.Member;
import dev.holdfast.cdi.internal.Model.Shape;
import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Inject;
import jakarta.interceptor.AroundInvoke;
import java.lang.annotation.Annotation;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.jspecify.annotations.Nullable;

/**
 * A method and the caching annotations that apply to it.
 *
 * @param annotations never empty; more than one is a misuse
 */
record Declaration(Member method, List<Mark> annotations) {
  private static final List<Class<? extends Annotation>> CACHING_ANNOTATIONS =
      List.of(CacheResult.class, CachePut.class, CacheRemove.class, CacheRemoveAll.class);
  private static final List<Class<? extends Annotation>> CALLED_BY_CONTAINER =
      List.of(
          Inject.class, PostConstruct.class, PreDestroy.class, Produces.class, AroundInvoke.class);
  private static final Set<String> OBJECT_METHODS =
      Set.of("toString()", "hashCode()", "equals(java.lang.Object)", "clone()", "finalize()");

  /** Finds the method's own annotation or else, if it fits, that of the class that declares it. */
  static Optional<Declaration> of(Member method) {
    List<Mark> own = cachingAnnotations(method.marks());
    if (!own.isEmpty()) {
      return Optional.of(new Declaration(method, own));
    }
    List<Mark> ofClass = cachingAnnotations(method.owner());
    return ofClass.isEmpty()
        ? Optional.empty()
        : Optional.of(new Declaration(method, ofClass)).filter(Declaration::fitsClassAnnotation);
  }

  /** Returns those of the methods that a class and its superclasses declare. */
  static Stream<Declaration> allIn(Shape type) {
    return type.lineage()
        .flatMap(it -> it.methods().stream())
        .flatMap(method -> of(method).stream());
  }

  /**
   * Finds the nearest {@link CacheDefaults} from the bean's class up, as the reference
   * implementation does.
   */
  static @Nullable Mark defaults(Shape beanClass) {
    return beanClass
        .lineage()
        .map(it -> it.mark(CacheDefaults.class))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  static boolean isAnnotated(Shape type) {
    return !cachingAnnotations(type).isEmpty();
  }

  private static List<Mark> cachingAnnotations(Marked target) {
    return CACHING_ANNOTATIONS.stream()
        .flatMap(type -> Stream.ofNullable(target.mark(type)))
        .toList();
  }

  private boolean fitsClassAnnotation() {
    if (!isInterceptable()
        || (Modifier.isAbstract(method.modifiers()) && !method.owner().isInterface())
        || CALLED_BY_CONTAINER.stream().anyMatch(method.marks()::has)
        || OBJECT_METHODS.contains(method.signature())) {
      return false;
    }
    if (is(CacheResult.class)) {
      return !method.isVoid();
    }
    return !is(CachePut.class) || parametersWith(CacheValue.class) > 0;
  }

  Mark annotation() {
    return annotations.get(0);
  }

  boolean is(Class<? extends Annotation> type) {
    return annotation().type() == type;
  }

  long parametersWith(Class<? extends Annotation> type) {
    return method.parameters().stream().filter(it -> it.marks().has(type)).count();
  }

  boolean isInterceptable() {
    return !Modifier.isStatic(method.modifiers()) && !Modifier.isPrivate(method.modifiers());
  }

  /** Whether only an overriding method's own annotation could take effect. */
  boolean isContract() {
    return Modifier.isAbstract(method.modifiers()) || method.owner().isInterface();
  }

  /** Whether the other, annotated too, is this contract's implementation. */
  boolean isRepeatedBy(Declaration other) {
    return !other.isContract() && method.isImplementedBy(other.method);
  }

  /** Returns, for instance, {@code com.shop.Catalog.find(java.lang.String,int)}. */
  String name() {
    return method.owner().name() + "." + method.signature();
  }
}
