package dev.holdfast.cdi.internal;

import dev.holdfast.cdi.internal.Model.Mark;
import dev.holdfast.cdi.internal.Model.Member;
import dev.holdfast.cdi.internal.Model.Shape;
import java.lang.annotation.Annotation;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Consumer;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import org.jspecify.annotations.Nullable;

/**
 * Decides what the interceptors are bound to, and collects one application's misuse.
 *
 * <p>JCache's annotations cannot be interceptor bindings themselves: their members carry the {@code
 * Nonbinding} of {@code javax.enterprise}, which Jakarta containers do not know. So each annotated
 * method is given bindings of ours. That comes before the container knows which classes are beans,
 * and checking after, so that a class that is no bean fails nothing. Weld runs both on several
 * threads.
 */
final class Deployment {
  private static final List<Class<? extends Annotation>> FOR_READS =
      List.of(CachingInterceptor.Binding.class);
  static final List<Class<? extends Annotation>> FOR_ALL =
      List.of(CachingInterceptor.Binding.class, DeferringInterceptor.Binding.class);

  private static final Map<String, Class<?>> HELPER_MEMBERS =
      Map.of(
          "cacheKeyGenerator",
          CacheKeyGenerator.class,
          "cacheResolverFactory",
          CacheResolverFactory.class);

  private final Set<String> boundMethods = ConcurrentHashMap.newKeySet();
  private final Set<String> errors = new ConcurrentSkipListSet<>();
  private final Set<String> warnings = new ConcurrentSkipListSet<>();

  /** The types under which key generators and resolver factories are beans. */
  private final Set<String> helperBeans = ConcurrentHashMap.newKeySet();

  /** Errors that stand unless a bean turns up, each with the type that it must have. */
  private final Map<String, String> errorsUnlessBean = new ConcurrentHashMap<>();

  /** Returns the bindings to add to a method. */
  List<Class<? extends Annotation>> bind(Member method) {
    Declaration declaration = Declaration.of(method).orElse(null);
    if (declaration == null || !declaration.isInterceptable() || declaration.isContract()) {
      return List.of();
    }
    boundMethods.add(declaration.name());
    return declaration.is(CacheResult.class) ? FOR_READS : FOR_ALL;
  }

  /**
   * Returns the bindings to add to a bridge, which a container may intercept in the place of the
   * method that it leads to. Which method that is, and what applies, is settled at the first call.
   */
  static List<Class<? extends Annotation>> bindBridge(Shape owner, String name) {
    return Declaration.allIn(owner)
            .anyMatch(it -> it.method().name().equals(name) && it.isInterceptable())
        ? FOR_ALL
        : List.of();
  }

  /** Checks the annotated methods of a bean, inherited ones too. */
  void check(Shape beanClass) {
    List<Declaration> declarations =
        beanClass.allMethods().flatMap(method -> Declaration.of(method).stream()).toList();
    for (Declaration declaration : declarations) {
      Mark defaults = Declaration.defaults(beanClass);
      Misuse.of(declaration, defaults)
          .or(() -> whyIgnored(declaration, beanClass, declarations))
          .ifPresent(problem -> errors.add(Misuse.message(declaration, problem)));
      checkHelpers(declaration, declaration.annotation());
      checkHelpers(declaration, defaults);
      Misuse.suspected(declaration, defaults)
          .ifPresent(problem -> warnings.add(Misuse.message(declaration, problem)));
    }
  }

  /** Notes one of the types of a key generator or resolver factory that is a bean. */
  void noteHelper(String type) {
    helperBeans.add(type);
  }

  /** Reports all misuse at once. */
  void report(Consumer<String> warn, Consumer<String> fail) {
    errorsUnlessBean.forEach(
        (error, type) -> {
          if (!helperBeans.contains(type)) {
            errors.add(error);
          }
        });
    warnings.forEach(warn);
    errors.forEach(fail);
  }

  /** An annotation that is ignored in silence leaves stale entries behind, so it is an error. */
  private Optional<String> whyIgnored(
      Declaration declaration, Shape beanClass, List<Declaration> all) {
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

  private void checkHelpers(Declaration declaration, @Nullable Mark annotation) {
    HELPER_MEMBERS.forEach(
        (member, unset) -> {
          Shape helper = annotation == null ? null : annotation.shape(member);
          if (helper != null && !helper.name().equals(unset.getName()) && !helper.canConstruct()) {
            String problem =
                "its %s %s cannot be created".formatted(member, helper.name())
                    + "; make it a bean, or a class with a constructor without parameters";
            errorsUnlessBean.put(Misuse.message(declaration, problem), helper.name());
          }
        });
  }
}
