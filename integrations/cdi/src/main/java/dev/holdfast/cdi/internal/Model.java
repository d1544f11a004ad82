package dev.holdfast.cdi.internal;

import java.lang.annotation.Annotation;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Classes, methods and annotations, as far as the rules ask about them. Quarkus shows them before
 * they are loaded ({@link BuildTimeModel}); elsewhere there is reflection ({@link LoadedModel}).
 */
final class Model {
  private Model() {}

  /** What can carry annotations. */
  interface Marked {
    /** Returns the annotation that is written on this very element. */
    @Nullable Mark mark(Class<? extends Annotation> type);

    default boolean has(Class<? extends Annotation> type) {
      return mark(type) != null;
    }
  }

  /** An annotation. */
  interface Mark {
    Class<? extends Annotation> type();

    String text(String member);

    boolean isEmptyList(String member);

    /** Returns null if the annotation has no such member. */
    @Nullable Shape shape(String member);
  }

  /** A class or interface. */
  interface Shape extends Marked {
    String name();

    boolean isInterface();

    boolean isPublic();

    /** Returns whether it is concrete, and has a constructor without parameters. */
    boolean canConstruct();

    @Nullable Shape superclass();

    List<Shape> interfaces();

    /** Returns the methods that its own source declares. */
    List<Member> methods();

    /** Returns this class and its superclasses outside the JDK, from the bottom up. */
    default Stream<Shape> lineage() {
      return Stream.iterate(
          this, it -> it != null && !it.name().startsWith("java."), Shape::superclass);
    }

    /** Returns the methods of this type and its supertypes outside the JDK. */
    default Stream<Member> allMethods() {
      return lineage()
          .flatMap(
              it ->
                  Stream.concat(
                      it.methods().stream(), it.interfaces().stream().flatMap(Shape::allMethods)));
    }
  }

  /**
   * A parameter.
   *
   * @param isVariable whether its type is a type variable or an array of one, which an override may
   *     narrow
   */
  record Parameter(String type, boolean isVariable, Marked marks) {
    /** Returns its type with a type variable filled in. */
    String typeWith(Map<String, String> arguments) {
      String element = type.replace("[]", "");
      return arguments.getOrDefault(element, element) + type.substring(element.length());
    }
  }

  /** A method. */
  record Member(
      Shape owner,
      String name,
      int modifiers,
      boolean isVoid,
      List<Parameter> parameters,
      Marked marks) {

    /** Returns, for instance, {@code find(java.lang.String,int)}. */
    String signature() {
      return parameters.stream()
          .map(Parameter::type)
          .collect(Collectors.joining(",", name + "(", ")"));
    }

    /** Returns whether the other may implement this one. */
    boolean isImplementedBy(Member other) {
      return name.equals(other.name)
          && parameters.size() == other.parameters.size()
          && IntStream.range(0, parameters.size())
              .allMatch(i -> agree(parameters.get(i), other.parameters.get(i)));
    }

    private static boolean agree(Parameter one, Parameter other) {
      return one.isVariable || other.isVariable || one.type.equals(other.type);
    }
  }
}
