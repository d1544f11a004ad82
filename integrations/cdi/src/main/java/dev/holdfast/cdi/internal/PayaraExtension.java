package dev.holdfast.cdi.internal;

import dev.holdfast.cdi.NamedCache;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Default;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.spi.DefinitionException;
import jakarta.enterprise.inject.spi.Extension;
import jakarta.enterprise.inject.spi.InjectionPoint;
import jakarta.enterprise.inject.spi.ProcessAnnotatedType;
import jakarta.enterprise.inject.spi.ProcessInjectionPoint;
import jakarta.enterprise.inject.spi.WithAnnotations;
import jakarta.interceptor.Interceptor;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;

/**
 * Retires Payara's own JCache support, which is wired to Hazelcast, for this application. Left in
 * place, it would cache each result a second time, or inject null with Hazelcast off. On other
 * containers this does nothing. It is a portable extension because only those can veto.
 */
public class PayaraExtension implements Extension {
  private static final String PAYARA_JCACHE = "fish.payara.cdi.jsr107";

  private final Map<String, MutableConfiguration<?, ?>> configured = new ConcurrentHashMap<>();

  /** Called by the container. */
  public PayaraExtension() {}

  void vetoInterceptors(
      @Observes @WithAnnotations(Interceptor.class) ProcessAnnotatedType<?> type) {
    if (belongsToPayara(type)) {
      type.veto();
    }
  }

  /** The same class produces the {@code HazelcastInstance}, which stays. */
  void removeProducers(@Observes @WithAnnotations(Produces.class) ProcessAnnotatedType<?> type) {
    if (belongsToPayara(type)) {
      type.configureAnnotatedType()
          .filterMethods(
              it -> it.getJavaMember().getReturnType().getName().startsWith("javax.cache."))
          .forEach(method -> method.remove(Produces.class::isInstance));
    }
  }

  /**
   * Payara's {@code NamedCache} is no qualifier, so its injection points ask for the default cache.
   * Elsewhere there is none, which leaves room for the application's own producers.
   */
  void produceUnqualifiedCaches(@Observes ProcessAnnotatedType<Producers> type) {
    if (PayaraCaches.onPayara()) {
      type.configureAnnotatedType()
          .filterMethods(it -> it.isAnnotationPresent(NamedCache.class))
          .forEach(method -> method.add(Default.Literal.INSTANCE));
    }
  }

  void noteConfiguration(@Observes ProcessInjectionPoint<?, ?> event) {
    InjectionPoint point = event.getInjectionPoint();
    MutableConfiguration<?, ?> configuration = PayaraCaches.configurationOf(point).orElse(null);
    if (configuration == null) {
      return;
    }
    String name = PayaraCaches.nameOf(point);
    MutableConfiguration<?, ?> earlier = configured.putIfAbsent(name, configuration);
    if (earlier != null && !earlier.equals(configuration)) {
      event.addDefinitionError(
          new DefinitionException(
              "Cache \"%s\": @NamedCache on %s".formatted(name, point.getMember())
                  + " differs from another of that name; give the attributes in one place"));
    }
  }

  /** Called early, or an annotated method could open one of them first, with no attributes. */
  void createConfiguredCaches(CacheManager manager) {
    configured.forEach(manager::createCache);
  }

  /** The same for a manager that the application made, and may have given those caches. */
  void openConfiguredCaches(CacheManager manager) {
    configured.forEach(
        (name, configuration) -> ByNameResolverFactory.open(manager, name, configuration));
  }

  static boolean belongsToPayara(ProcessAnnotatedType<?> type) {
    return type.getAnnotatedType().getJavaClass().getPackageName().equals(PAYARA_JCACHE);
  }
}
