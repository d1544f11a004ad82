package dev.holdfast.cdi.internal;

import static java.util.stream.Collectors.joining;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheMethodDetails;
import javax.cache.annotation.CacheValue;
import org.jspecify.annotations.Nullable;

/** What is fixed about an annotated method of one bean class, read once by reflection. */
final class CachedMethod<A extends Annotation> implements CacheMethodDetails<A> {

  record Parameter(int position, Class<?> type, Set<Annotation> annotations) {
    boolean has(Class<? extends Annotation> annotation) {
      return annotations.stream().anyMatch(annotation::isInstance);
    }
  }

  final @Nullable CacheDefaults defaults;
  final List<Parameter> parameters;
  final List<Parameter> keyParameters;
  final @Nullable Parameter valueParameter;

  private final Method method;
  private final A annotation;
  private final Set<Annotation> annotations;
  private final String cacheName;

  /** {@code cacheName} is the annotation's own, which may be empty. */
  CachedMethod(Class<?> beanClass, Method method, A annotation, String cacheName) {
    this.method = method;
    this.annotation = annotation;
    this.annotations = Set.of(method.getAnnotations());
    Model.Mark nearest = Declaration.defaults(new LoadedModel(beanClass));
    this.defaults = nearest == null ? null : (CacheDefaults) LoadedModel.annotationOf(nearest);
    this.cacheName = cacheName.isEmpty() ? defaultName(beanClass, method, defaults) : cacheName;

    Class<?>[] types = method.getParameterTypes();
    Annotation[][] marks = method.getParameterAnnotations();
    parameters =
        IntStream.range(0, types.length)
            .mapToObj(i -> new Parameter(i, types[i], Set.of(marks[i])))
            .toList();
    List<Parameter> marked = parameters.stream().filter(it -> it.has(CacheKey.class)).toList();
    keyParameters =
        marked.isEmpty()
            ? parameters.stream().filter(it -> !it.has(CacheValue.class)).toList()
            : marked;
    valueParameter =
        parameters.stream().filter(it -> it.has(CacheValue.class)).findAny().orElse(null);
  }

  /** It names the bean's class, or two beans that inherit a method would share their answers. */
  private static String defaultName(
      Class<?> beanClass, Method method, @Nullable CacheDefaults defaults) {
    return defaults == null || defaults.cacheName().isEmpty()
        ? nameOf(beanClass, method)
        : defaults.cacheName();
  }

  private static String nameOf(Class<?> type, Method method) {
    return Arrays.stream(method.getParameterTypes())
        .map(Class::getName)
        .collect(joining(",", type.getName() + "." + method.getName() + "(", ")"));
  }

  @Override
  public Method getMethod() {
    return method;
  }

  @Override
  public Set<Annotation> getAnnotations() {
    return annotations;
  }

  @Override
  public A getCacheAnnotation() {
    return annotation;
  }

  @Override
  public String getCacheName() {
    return cacheName;
  }

  @Override
  public String toString() {
    return "@%s on %s"
        .formatted(
            annotation.annotationType().getSimpleName(),
            nameOf(method.getDeclaringClass(), method));
  }
}
