package dev.holdfast.cdi.internal;

import static java.util.stream.Collectors.joining;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.lang.model.AnnotationInfo;
import jakarta.enterprise.lang.model.AnnotationTarget;
import jakarta.enterprise.lang.model.declarations.ClassInfo;
import jakarta.enterprise.lang.model.declarations.MethodInfo;
import jakarta.enterprise.lang.model.types.Type;
import jakarta.inject.Inject;
import jakarta.interceptor.AroundInvoke;
import java.lang.annotation.Annotation;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.jspecify.annotations.Nullable;

/**
 * A method and the caching annotations that apply to it, as a container sees them at deployment.
 *
 * @param annotations never empty; more than one is a misuse
 */
record Declaration(MethodInfo method, List<AnnotationInfo> annotations) {
  static final List<Class<? extends Annotation>> CACHING_ANNOTATIONS =
      List.of(CacheResult.class, CachePut.class, CacheRemove.class, CacheRemoveAll.class);

  private static final List<Class<? extends Annotation>> CALLED_BY_CONTAINER =
      List.of(
          Inject.class, PostConstruct.class, PreDestroy.class, Produces.class, AroundInvoke.class);
  private static final Set<String> OBJECT_METHODS =
      Set.of("toString()", "hashCode()", "equals(java.lang.Object)", "clone()", "finalize()");

  /** Finds the method's own annotation or else, if it fits, that of the class that declares it. */
  static Optional<Declaration> of(MethodInfo method) {
    List<AnnotationInfo> own = cachingAnnotations(method);
    if (!own.isEmpty()) {
      return Optional.of(new Declaration(method, own));
    }
    List<AnnotationInfo> ofClass = cachingAnnotations(method.declaringClass());
    return ofClass.isEmpty()
        ? Optional.empty()
        : Optional.of(new Declaration(method, ofClass)).filter(Declaration::fitsClassAnnotation);
  }

  static boolean isAnnotated(ClassInfo type) {
    return !cachingAnnotations(type).isEmpty();
  }

  private static List<AnnotationInfo> cachingAnnotations(AnnotationTarget target) {
    return CACHING_ANNOTATIONS.stream()
        .filter(target::hasAnnotation)
        .map(target::annotation)
        .toList();
  }

  private boolean fitsClassAnnotation() {
    if (!isInterceptable()
        || method.isConstructor()
        || Hierarchy.isSynthetic(method)
        || (method.isAbstract() && !method.declaringClass().isInterface())
        || CALLED_BY_CONTAINER.stream().anyMatch(method::hasAnnotation)
        || OBJECT_METHODS.contains(signature())) {
      return false;
    }
    if (is(CacheResult.class)) {
      return !method.returnType().isVoid();
    }
    return !is(CachePut.class) || parametersWith(CacheValue.class) > 0;
  }

  AnnotationInfo annotation() {
    return annotations.get(0);
  }

  /** Finds {@link CacheDefaults} as {@link CachedMethod} will once the classes are loaded. */
  @Nullable AnnotationInfo defaults(ClassInfo beanClass) {
    ClassInfo declaring = method.declaringClass();
    AnnotationInfo defaults = declaring.annotation(CacheDefaults.class);
    for (ClassInfo type = beanClass;
        defaults == null && type != null && !type.name().equals(declaring.name());
        type = type.superClassDeclaration()) {
      defaults = type.annotation(CacheDefaults.class);
    }
    return defaults;
  }

  boolean is(Class<? extends Annotation> type) {
    return annotation().name().equals(type.getName());
  }

  long parametersWith(Class<? extends Annotation> type) {
    return method.parameters().stream().filter(parameter -> parameter.hasAnnotation(type)).count();
  }

  boolean isInterceptable() {
    return !method.isStatic() && !Modifier.isPrivate(method.modifiers());
  }

  /** Whether only an overriding method's own annotation could take effect. */
  boolean isContract() {
    return method.isAbstract() || method.declaringClass().isInterface();
  }

  /** Whether the other, annotated too, is this contract's implementation. */
  boolean isRepeatedBy(Declaration other) {
    return !other.isContract() && Hierarchy.looksAlike(other.method, method);
  }

  /** Returns, for instance, {@code com.shop.Catalog.find(java.lang.String,int)}. */
  String name() {
    return method.declaringClass().name() + "." + signature();
  }

  private String signature() {
    return method.parameters().stream()
        .map(parameter -> nameOf(parameter.type()))
        .collect(joining(",", method.name() + "(", ")"));
  }

  private static String nameOf(Type type) {
    return switch (type.kind()) {
      case PRIMITIVE -> type.asPrimitive().name();
      case CLASS -> type.asClass().declaration().name();
      case ARRAY -> nameOf(type.asArray().componentType()) + "[]";
      case PARAMETERIZED_TYPE -> type.asParameterizedType().declaration().name();
      case TYPE_VARIABLE -> type.asTypeVariable().name();
      default -> type.toString();
    };
  }
}
