package dev.holdfast.cdi.internal;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * What a container says was called, and from that, the class and the method as they were written.
 */
record Target(Class<?> runtimeClass, Method intercepted) {

  /** Containers intercept through synthetic subclasses. */
  Class<?> beanClass() {
    Class<?> type = runtimeClass;
    while (type.isSynthetic()) {
      type = type.getSuperclass();
    }
    return type;
  }

  /**
   * Returns the method whose body runs. Weld may name a bridge to it instead, or the generic method
   * that it overrides.
   */
  Method method() {
    for (Class<?> type = beanClass(); type != null; type = type.getSuperclass()) {
      Method[] declared = type.getDeclaredMethods();
      Optional<Method> written =
          Arrays.stream(declared)
              .filter(it -> !it.isBridge() && hasSameSignature(it))
              .findAny()
              .or(() -> behindBridge(declared));
      if (written.isPresent()) {
        return written.get();
      }
    }
    return intercepted;
  }

  private Optional<Method> behindBridge(Method[] declared) {
    return Arrays.stream(declared).anyMatch(this::hasSameSignature)
        ? Arrays.stream(declared).filter(it -> !it.isBridge() && narrows(it)).findAny()
        : Optional.empty();
  }

  private boolean hasSameSignature(Method method) {
    return method.getName().equals(intercepted.getName())
        && Arrays.equals(method.getParameterTypes(), intercepted.getParameterTypes());
  }

  private boolean narrows(Method method) {
    Class<?>[] wide = intercepted.getParameterTypes();
    Class<?>[] narrow = method.getParameterTypes();
    return method.getName().equals(intercepted.getName())
        && narrow.length == wide.length
        && IntStream.range(0, wide.length).allMatch(i -> wide[i].isAssignableFrom(narrow[i]));
  }
}
