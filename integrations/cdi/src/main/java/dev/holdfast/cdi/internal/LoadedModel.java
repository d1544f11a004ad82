package dev.holdfast.cdi.internal;

import dev.holdfast.cdi.internal.Model.Mark;
import dev.holdfast.cdi.internal.Model.Marked;
import dev.holdfast.cdi.internal.Model.Member;
import dev.holdfast.cdi.internal.Model.Parameter;
import dev.holdfast.cdi.internal.Model.Shape;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.Arrays;
import java.util.List;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** A class as reflection shows it. */
record LoadedModel(Class<?> type) implements Shape {

  static Member of(Method method) {
    return new Member(
        new LoadedModel(method.getDeclaringClass()),
        method.getName(),
        method.getModifiers(),
        method.getReturnType() == void.class,
        Arrays.stream(method.getParameters())
            .map(
                it ->
                    new Parameter(
                        it.getType().getTypeName(),
                        isVariable(it.getParameterizedType()),
                        marksOf(it)))
            .toList(),
        marksOf(method));
  }

  /** Returns the annotation behind a mark that came from this model. */
  static Annotation annotationOf(Mark mark) {
    return ((Written) mark).annotation;
  }

  @Override
  public @Nullable Mark mark(Class<? extends Annotation> annotation) {
    return marksOf(type).mark(annotation);
  }

  @Override
  public String name() {
    return type.getName();
  }

  @Override
  public boolean isInterface() {
    return type.isInterface();
  }

  @Override
  public boolean isPublic() {
    return Modifier.isPublic(type.getModifiers());
  }

  @Override
  public boolean canConstruct() {
    return !Modifier.isAbstract(type.getModifiers())
        && Arrays.stream(type.getDeclaredConstructors())
            .anyMatch(it -> it.getParameterCount() == 0);
  }

  @Override
  public @Nullable Shape superclass() {
    return type.getSuperclass() == null ? null : new LoadedModel(type.getSuperclass());
  }

  @Override
  public List<Shape> interfaces() {
    return Arrays.stream(type.getInterfaces()).<Shape>map(LoadedModel::new).toList();
  }

  @Override
  public List<Member> methods() {
    return Arrays.stream(type.getDeclaredMethods())
        .filter(it -> !it.isSynthetic())
        .map(LoadedModel::of)
        .toList();
  }

  private static Marked marksOf(AnnotatedElement element) {
    return type -> {
      Annotation annotation = element.getDeclaredAnnotation(type);
      return annotation == null ? null : new Written(type, annotation);
    };
  }

  private static boolean isVariable(Type type) {
    return type instanceof GenericArrayType array
        ? isVariable(array.getGenericComponentType())
        : type instanceof TypeVariable<?>;
  }

  private record Written(Class<? extends Annotation> type, Annotation annotation) implements Mark {
    @Override
    public String text(String member) {
      return String.valueOf(valueOf(member));
    }

    @Override
    public boolean isEmptyList(String member) {
      return valueOf(member) instanceof Object[] list && list.length == 0;
    }

    @Override
    public @Nullable Shape shape(String member) {
      return valueOf(member) instanceof Class<?> named ? new LoadedModel(named) : null;
    }

    private @Nullable Object valueOf(String member) {
      try {
        return type.getMethod(member).invoke(annotation);
      } catch (NoSuchMethodException none) {
        return null;
      } catch (ReflectiveOperationException failure) {
        throw new CacheException("Cannot read " + member + " of " + annotation, failure);
      }
    }
  }
}
