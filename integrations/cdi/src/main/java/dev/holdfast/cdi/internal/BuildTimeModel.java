package dev.holdfast.cdi.internal;

import dev.holdfast.cdi.internal.Model.Mark;
import dev.holdfast.cdi.internal.Model.Marked;
import dev.holdfast.cdi.internal.Model.Member;
import dev.holdfast.cdi.internal.Model.Parameter;
import dev.holdfast.cdi.internal.Model.Shape;
import jakarta.enterprise.lang.model.AnnotationInfo;
import jakarta.enterprise.lang.model.AnnotationTarget;
import jakarta.enterprise.lang.model.declarations.ClassInfo;
import jakarta.enterprise.lang.model.declarations.MethodInfo;
import jakarta.enterprise.lang.model.types.Type;
import java.lang.annotation.Annotation;
import java.lang.reflect.Modifier;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A class as a build compatible extension sees it, without loading it. */
record BuildTimeModel(ClassInfo info) implements Shape {
  private static final int ACC_SYNTHETIC = 0x1000;

  static boolean isWritten(MethodInfo method) {
    return (method.modifiers() & ACC_SYNTHETIC) == 0 && !method.isConstructor();
  }

  static Member of(MethodInfo method) {
    return new Member(
        new BuildTimeModel(method.declaringClass()),
        method.name(),
        method.modifiers(),
        method.returnType().isVoid(),
        method.parameters().stream()
            .map(it -> new Parameter(nameOf(it.type()), isVariable(it.type()), marksOf(it)))
            .toList(),
        marksOf(method));
  }

  @Override
  public @Nullable Mark mark(Class<? extends Annotation> type) {
    return marksOf(info).mark(type);
  }

  @Override
  public String name() {
    return info.name();
  }

  @Override
  public boolean isInterface() {
    return info.isInterface();
  }

  @Override
  public boolean isPublic() {
    return Modifier.isPublic(info.modifiers());
  }

  @Override
  public boolean canConstruct() {
    return !info.isAbstract()
        && info.constructors().stream().anyMatch(it -> it.parameters().isEmpty());
  }

  @Override
  public @Nullable Shape superclass() {
    ClassInfo above = info.superClassDeclaration();
    return above == null ? null : new BuildTimeModel(above);
  }

  @Override
  public List<Shape> interfaces() {
    return info.superInterfacesDeclarations().stream().<Shape>map(BuildTimeModel::new).toList();
  }

  /** Weld fails to describe the parameters of an interface's method that it lists for a class. */
  @Override
  public List<Member> methods() {
    return info.methods().stream()
        .filter(it -> isWritten(it) && it.declaringClass().name().equals(name()))
        .map(BuildTimeModel::of)
        .toList();
  }

  private static Marked marksOf(AnnotationTarget target) {
    return type -> target.hasAnnotation(type) ? new Written(type, target.annotation(type)) : null;
  }

  private static boolean isVariable(Type type) {
    return type.isArray() ? isVariable(type.asArray().componentType()) : type.isTypeVariable();
  }

  static String nameOf(Type type) {
    return switch (type.kind()) {
      case PRIMITIVE -> type.asPrimitive().name();
      case CLASS -> type.asClass().declaration().name();
      case ARRAY -> nameOf(type.asArray().componentType()) + "[]";
      case PARAMETERIZED_TYPE -> type.asParameterizedType().declaration().name();
      case TYPE_VARIABLE -> type.asTypeVariable().name();
      default -> type.toString();
    };
  }

  private record Written(Class<? extends Annotation> type, AnnotationInfo info) implements Mark {
    @Override
    public String text(String member) {
      return info.member(member).asString();
    }

    @Override
    public boolean isEmptyList(String member) {
      return info.member(member).asArray().isEmpty();
    }

    @Override
    public @Nullable Shape shape(String member) {
      return info.hasMember(member)
          ? new BuildTimeModel(info.member(member).asType().asClass().declaration())
          : null;
    }
  }
}
