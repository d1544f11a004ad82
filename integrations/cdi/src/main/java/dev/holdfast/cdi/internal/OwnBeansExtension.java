package dev.holdfast.cdi.internal;

import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Alternative;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Default;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.spi.AnnotatedMember;
import jakarta.enterprise.inject.spi.AnnotatedType;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.enterprise.inject.spi.Extension;
import jakarta.enterprise.inject.spi.ProcessAnnotatedType;
import jakarta.enterprise.inject.spi.ProcessBeanAttributes;
import jakarta.enterprise.inject.spi.WithAnnotations;
import jakarta.inject.Named;
import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;

/**
 * Withdraws this jar's manager or provider where the application produces its own. Quarkus runs no
 * portable extension, and does the same for its {@code DefaultBean}.
 */
public class OwnBeansExtension implements Extension {
  private static final Map<Class<?>, Class<?>> PRODUCERS =
      Map.of(
          CacheManager.class, DefaultManager.class, CachingProvider.class, DefaultProvider.class);

  private final Set<Class<?>> displaced = ConcurrentHashMap.newKeySet();

  /** Called by the container. */
  public OwnBeansExtension() {}

  void note(
      @Observes @WithAnnotations(Produces.class) ProcessAnnotatedType<?> event,
      BeanManager container) {
    AnnotatedType<?> type = event.getAnnotatedType();
    // An alternative wins without help if it is enabled, and must not if it is not.
    if (PRODUCERS.containsValue(type.getJavaClass())
        || PayaraExtension.belongsToPayara(event)
        || isAlternative(type.getAnnotations(), container)) {
      return;
    }
    List<AnnotatedMember<?>> members = new ArrayList<>(type.getMethods());
    members.addAll(type.getFields());
    for (AnnotatedMember<?> member : members) {
      if (member.isAnnotationPresent(Produces.class)
          && !isAlternative(member.getAnnotations(), container)
          && isDefault(member, container)) {
        PRODUCERS.forEach(
            (product, producer) -> {
              if (member.getTypeClosure().contains(product)) {
                displaced.add(producer);
              }
            });
      }
    }
  }

  /** A class takes its producer and its disposer with it. */
  void withdraw(@Observes ProcessBeanAttributes<?> event) {
    if (event.getAnnotated() instanceof AnnotatedType<?> type
        && displaced.contains(type.getJavaClass())) {
      event.veto();
    }
  }

  private static boolean isAlternative(Set<Annotation> annotations, BeanManager container) {
    return annotations.stream()
        .map(Annotation::annotationType)
        .anyMatch(
            it ->
                it == Alternative.class
                    || (container.isStereotype(it)
                        && isAlternative(container.getStereotypeDefinition(it), container)));
  }

  private static boolean isDefault(AnnotatedMember<?> member, BeanManager container) {
    return member.isAnnotationPresent(Default.class)
        || member.getAnnotations().stream()
            .map(Annotation::annotationType)
            .noneMatch(it -> container.isQualifier(it) && it != Named.class && it != Any.class);
  }
}
