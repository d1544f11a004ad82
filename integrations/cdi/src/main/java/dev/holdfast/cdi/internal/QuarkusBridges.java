package dev.holdfast.cdi.internal;

import dev.holdfast.cdi.internal.Model.Member;
import dev.holdfast.cdi.internal.Model.Parameter;
import jakarta.enterprise.lang.model.declarations.ClassInfo;
import jakarta.enterprise.lang.model.types.Type;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Quarkus intercepts a bridge in the place of the inherited method that it leads to, but does not
 * show it to extensions. So a class that may have one is bound whole.
 */
final class QuarkusBridges {
  private QuarkusBridges() {}

  /** A bridge leads to a method of a superclass that is not public, or from a generic interface. */
  static boolean mayBeIn(BuildTimeModel type) {
    return inherited(type)
        .anyMatch(
            it ->
                isHidden(it.method(), type)
                    || type.allMethods().anyMatch(other -> isContractOf(other, it.method())));
  }

  /**
   * Returns an error for each method whose bridge Quarkus would mistake for that of an overload.
   */
  static Stream<String> mistakenIn(BuildTimeModel type) {
    return inherited(type)
        .filter(it -> isHidden(it.method(), type) && hasOnlyOverloads(type, it.method()))
        .map(
            it ->
                Misuse.message(
                    it,
                    "Quarkus does not intercept it beside its overload in %s; make %s public"
                        .formatted(type.name(), it.method().owner().name())));
  }

  private static Stream<Declaration> inherited(BuildTimeModel type) {
    return type.info().getClass().getName().startsWith("io.quarkus.")
        ? type.lineage().skip(1).findFirst().stream()
            .flatMap(Declaration::allIn)
            .filter(it -> it.isInterceptable() && !it.isContract())
        : Stream.empty();
  }

  private static boolean isHidden(Member method, BuildTimeModel type) {
    return Modifier.isPublic(method.modifiers())
        && !method.owner().isPublic()
        && type.lineage()
            .takeWhile(it -> !it.name().equals(method.owner().name()))
            .anyMatch(Model.Shape::isPublic);
  }

  private static boolean isContractOf(Member contract, Member method) {
    return contract.owner().isInterface() && contract.isImplementedBy(method);
  }

  private static boolean hasOnlyOverloads(BuildTimeModel type, Member method) {
    Map<String, String> arguments = typeArguments(type.info(), method.owner().name());
    List<String> overriding =
        method.parameters().stream().map(it -> it.typeWith(arguments)).toList();
    List<List<String>> alike =
        type.methods().stream()
            .filter(method::isImplementedBy)
            .map(it -> it.parameters().stream().map(Parameter::type).toList())
            .filter(
                types ->
                    IntStream.range(0, types.size())
                        .allMatch(
                            i ->
                                types.get(i).contains(".")
                                    || types.get(i).equals(overriding.get(i))))
            .toList();
    return !alike.isEmpty() && !alike.contains(overriding);
  }

  /** Returns what the type variables of a superclass stand for in a class. */
  private static Map<String, String> typeArguments(ClassInfo type, String superclass) {
    Map<String, String> arguments = new HashMap<>();
    for (ClassInfo each = type;
        !each.name().equals(superclass);
        each = each.superClassDeclaration()) {
      Map<String, String> below = arguments;
      arguments = new HashMap<>();
      Type above = each.superClass();
      List<Type> given =
          above.isParameterizedType() ? above.asParameterizedType().typeArguments() : List.of();
      for (int i = 0; i < given.size(); i++) {
        String name = BuildTimeModel.nameOf(given.get(i));
        arguments.put(
            each.superClassDeclaration().typeParameters().get(i).name(),
            below.getOrDefault(name, name));
      }
    }
    return arguments;
  }
}
