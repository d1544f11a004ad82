package dev.holdfast.cdi.internal;

import jakarta.enterprise.inject.build.compatible.spi.BeanInfo;
import jakarta.enterprise.inject.build.compatible.spi.BuildCompatibleExtension;
import jakarta.enterprise.inject.build.compatible.spi.ClassConfig;
import jakarta.enterprise.inject.build.compatible.spi.Enhancement;
import jakarta.enterprise.inject.build.compatible.spi.Messages;
import jakarta.enterprise.inject.build.compatible.spi.MethodConfig;
import jakarta.enterprise.inject.build.compatible.spi.Registration;
import jakarta.enterprise.inject.build.compatible.spi.Validation;
import jakarta.enterprise.lang.model.AnnotationInfo;
import jakarta.enterprise.lang.model.declarations.ClassInfo;
import jakarta.enterprise.lang.model.types.Type;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import org.jspecify.annotations.Nullable;

/**
 * Binds the interceptors to annotated methods, and fails the deployment on misuse.
 *
 * <p>JCache's annotations cannot be interceptor bindings themselves: their members carry the {@code
 * Nonbinding} of {@code javax.enterprise}, which Jakarta containers do not know. So each annotated
 * method is given bindings of ours. This is a build compatible extension because Quarkus runs no
 * other kind; it sees declarations only, and loads no application class.
 *
 * <p>Binding comes before the container knows which classes are beans, and checking after, so that
 * a class that is no bean fails nothing. Weld runs both on several threads.
 */
public final class AnnotationsExtension implements BuildCompatibleExtension {
  private static final Map<String, Class<?>> HELPER_MEMBERS =
      Map.of(
          "cacheKeyGenerator", CacheKeyGenerator.class,
          "cacheResolverFactory", CacheResolverFactory.class);

  private final Set<String> boundMethods = ConcurrentHashMap.newKeySet();
  private final Set<String> errors = new ConcurrentSkipListSet<>();
  private final Set<String> warnings = new ConcurrentSkipListSet<>();

  /** The types under which key generators and resolver factories are beans. */
  private final Set<String> helperBeans = ConcurrentHashMap.newKeySet();

  /** Errors that stand unless a bean turns up, each with the type that it must have. */
  private final Map<String, String> errorsUnlessBean = new ConcurrentHashMap<>();

  /** Called by the container. */
  public AnnotationsExtension() {}

  /** Binds the methods of a class that has a caching annotation anywhere. */
  @Enhancement(
      types = Object.class,
      withSubtypes = true,
      withAnnotations = {
        CacheResult.class,
        CachePut.class,
        CacheRemove.class,
        CacheRemoveAll.class
      })
  public void bind(MethodConfig method) {
    Declaration declaration =
        Declaration.of(method.info())
            .or(() -> Hierarchy.bridgedBy(method.info()).flatMap(Declaration::of))
            .orElse(null);
    if (declaration == null || !declaration.isInterceptable() || declaration.isContract()) {
      return;
    }
    boundMethods.add(declaration.name());
    if (!method.info().hasAnnotation(CachingInterceptor.Binding.class)) {
      method.addAnnotation(CachingInterceptor.Binding.class);
      if (!declaration.is(CacheResult.class)) {
        method.addAnnotation(DeferringInterceptor.Binding.class);
      }
    }
  }

  /** Binds the methods of a class whose only caching annotation may be that of a superclass. */
  @Enhancement(types = Object.class, withSubtypes = true)
  public void bindInherited(ClassConfig type) {
    if (Hierarchy.superclasses(type.info()).anyMatch(Declaration::isAnnotated)) {
      type.methods().forEach(this::bind);
    }
  }

  /** Checks the annotated methods of a bean, inherited ones too. */
  @Registration(types = Object.class)
  public void check(BeanInfo bean) {
    if (!bean.isClassBean()) {
      return;
    }
    ClassInfo beanClass = bean.declaringClass();
    List<Declaration> declarations =
        Hierarchy.methods(beanClass).flatMap(method -> Declaration.of(method).stream()).toList();
    for (Declaration declaration : declarations) {
      AnnotationInfo defaults = declaration.defaults(beanClass);
      Misuse.of(declaration, defaults)
          .or(() -> whyIgnored(declaration, beanClass, declarations))
          .ifPresent(problem -> errors.add(Misuse.message(declaration, problem)));
      checkHelpers(declaration, declaration.annotation());
      checkHelpers(declaration, defaults);
      Misuse.suspected(declaration, defaults)
          .ifPresent(problem -> warnings.add(Misuse.message(declaration, problem)));
    }
  }

  /** Notes a key generator or resolver factory that is a bean. */
  @Registration(types = {CacheKeyGenerator.class, CacheResolverFactory.class})
  public void noteHelper(BeanInfo bean) {
    bean.types().stream()
        .filter(Type::isClass)
        .forEach(type -> helperBeans.add(type.asClass().declaration().name()));
  }

  /** Reports all misuse at once. */
  @Validation
  public void report(Messages messages) {
    errorsUnlessBean.forEach(
        (error, type) -> {
          if (!helperBeans.contains(type)) {
            errors.add(error);
          }
        });
    warnings.forEach(messages::warn);
    errors.forEach(messages::error);
  }

  /** An annotation that is ignored in silence leaves stale entries behind, so it is an error. */
  private Optional<String> whyIgnored(
      Declaration declaration, ClassInfo beanClass, List<Declaration> all) {
    if (declaration.isContract() && all.stream().noneMatch(declaration::isRepeatedBy)) {
      return Optional.of(
          "it has no effect on an interface or an abstract method; annotate the method in "
              + beanClass.name());
    }
    if (!declaration.isContract() && !boundMethods.contains(declaration.name())) {
      return Optional.of(
          "Quarkus hides a class from extensions unless all its superclasses are indexed; index"
              + " their jars, or move the method out of "
              + beanClass.name());
    }
    return Optional.empty();
  }

  private void checkHelpers(Declaration declaration, @Nullable AnnotationInfo annotation) {
    HELPER_MEMBERS.forEach(
        (member, unset) -> {
          if (annotation == null || !annotation.hasMember(member)) {
            return;
          }
          ClassInfo helper = annotation.member(member).asType().asClass().declaration();
          if (!helper.name().equals(unset.getName()) && !Misuse.canConstruct(helper)) {
            String problem =
                "its %s %s cannot be created".formatted(member, helper.name())
                    + "; make it a bean, or a class with a constructor without parameters";
            errorsUnlessBean.put(Misuse.message(declaration, problem), helper.name());
          }
        });
  }
}
