package dev.holdfast.cdi.internal;

import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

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
   * Returns the method whose body runs. A container may name a bridge to it instead, or the generic
   * method that it overrides. Both have the same parameters once type variables are filled in.
   */
  Method method() {
    Map<Type, Type> arguments = new HashMap<>();
    List<Method> namesakes = new ArrayList<>();
    collect(beanClass(), arguments, namesakes);
    List<List<Class<?>>> called =
        namesakes.stream()
            .filter(it -> Arrays.equals(it.getParameterTypes(), intercepted.getParameterTypes()))
            .map(it -> parametersOf(it, arguments))
            .toList();
    return namesakes.stream()
        .filter(it -> called.contains(parametersOf(it, arguments)))
        .findFirst()
        .orElse(intercepted);
  }

  /** Visits a class, then its superclasses, and last the interfaces. */
  private void collect(@Nullable Type type, Map<Type, Type> arguments, List<Method> namesakes) {
    if (type == null) {
      return;
    }
    Class<?> raw = erase(type, arguments);
    if (type instanceof ParameterizedType given) {
      for (int i = 0; i < raw.getTypeParameters().length; i++) {
        arguments.put(
            raw.getTypeParameters()[i], erase(given.getActualTypeArguments()[i], arguments));
      }
    }
    Arrays.stream(raw.getDeclaredMethods())
        .filter(it -> !it.isSynthetic() && it.getName().equals(intercepted.getName()))
        .forEach(namesakes::add);
    collect(raw.getGenericSuperclass(), arguments, namesakes);
    for (Type implemented : raw.getGenericInterfaces()) {
      collect(implemented, arguments, namesakes);
    }
  }

  private static List<Class<?>> parametersOf(Method method, Map<Type, Type> arguments) {
    return Arrays.stream(method.getGenericParameterTypes())
        .<Class<?>>map(it -> erase(it, arguments))
        .toList();
  }

  private static Class<?> erase(Type type, Map<Type, Type> arguments) {
    if (type instanceof TypeVariable<?> variable) {
      return erase(arguments.getOrDefault(variable, variable.getBounds()[0]), arguments);
    }
    if (type instanceof GenericArrayType array) {
      return erase(array.getGenericComponentType(), arguments).arrayType();
    }
    return (Class<?>) (type instanceof ParameterizedType given ? given.getRawType() : type);
  }
}
