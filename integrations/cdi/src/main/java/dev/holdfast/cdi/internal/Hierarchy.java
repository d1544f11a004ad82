package dev.holdfast.cdi.internal;

import jakarta.enterprise.lang.model.declarations.ClassInfo;
import jakarta.enterprise.lang.model.declarations.MethodInfo;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds methods in a class's supertypes, as a container sees them at deployment. */
final class Hierarchy {
  private static final int ACC_SYNTHETIC = 0x1000;

  private Hierarchy() {}

  /**
   * Returns the methods of a type and of its supertypes outside the JDK, a class's before its
   * superclass's. Each is asked of the type that declares it: Weld fails to describe the parameters
   * of an interface's method that it lists for a class.
   */
  static Stream<MethodInfo> methods(@Nullable ClassInfo type) {
    if (type == null || type.name().startsWith("java.")) {
      return Stream.empty();
    }
    Stream<MethodInfo> inherited =
        Stream.concat(
            methods(type.superClassDeclaration()),
            type.superInterfacesDeclarations().stream().flatMap(Hierarchy::methods));
    return Stream.concat(
        type.methods().stream().filter(it -> it.declaringClass().name().equals(type.name())),
        inherited);
  }

  static Stream<ClassInfo> superclasses(ClassInfo type) {
    return Stream.iterate(
        type.superClassDeclaration(), Objects::nonNull, ClassInfo::superClassDeclaration);
  }

  static boolean isSynthetic(MethodInfo method) {
    return (method.modifiers() & ACC_SYNTHETIC) != 0;
  }

  /**
   * Returns the inherited method that a bridge stands for, if it is one. A public class gets such a
   * bridge for each public method of a superclass that is not public, and Weld intercepts it in the
   * method's place.
   */
  static Optional<MethodInfo> bridgedBy(MethodInfo bridge) {
    if (!isSynthetic(bridge) || bridge.isConstructor() || bridge.isStatic()) {
      return Optional.empty();
    }
    ClassInfo owner = bridge.declaringClass();
    return methods(owner)
        .filter(method -> looksAlike(method, bridge))
        .findFirst()
        .filter(method -> !method.declaringClass().name().equals(owner.name()));
  }

  /** Parameter types are not compared, since generics make them differ. */
  static boolean looksAlike(MethodInfo one, MethodInfo other) {
    return one.name().equals(other.name()) && one.parameters().size() == other.parameters().size();
  }
}
