package dev.holdfast.cdi.internal;

import java.util.List;

/** An annotation's pair of exception lists. Subclasses count, and exclusion wins. */
record ExceptionFilter(List<Class<?>> included, List<Class<?>> excluded) {

  /** For results. An {@link Error} says nothing about the key, so it is cached only if listed. */
  static ExceptionFilter orAnyException(Class<?>[] included, Class<?>[] excluded) {
    return new ExceptionFilter(
        included.length == 0 ? List.of(Exception.class) : List.of(included), List.of(excluded));
  }

  /** For writes: two empty lists match nothing, and exclusions alone match all the rest. */
  static ExceptionFilter orNone(Class<?>[] included, Class<?>[] excluded) {
    boolean onlyExclusions = included.length == 0 && excluded.length > 0;
    return new ExceptionFilter(
        onlyExclusions ? List.of(Throwable.class) : List.of(included), List.of(excluded));
  }

  boolean matches(Throwable thrown) {
    return included.stream().anyMatch(type -> type.isInstance(thrown))
        && excluded.stream().noneMatch(type -> type.isInstance(thrown));
  }
}
