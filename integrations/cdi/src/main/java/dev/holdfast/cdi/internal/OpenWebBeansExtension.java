package dev.holdfast.cdi.internal;

import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.spi.AfterDeploymentValidation;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.enterprise.inject.spi.BeforeBeanDiscovery;
import jakarta.enterprise.inject.spi.DeploymentException;
import jakarta.enterprise.inject.spi.Extension;
import jakarta.enterprise.inject.spi.ProcessAnnotatedType;
import jakarta.enterprise.inject.spi.ProcessBean;
import jakarta.enterprise.inject.spi.ProcessManagedBean;
import jakarta.enterprise.inject.spi.WithAnnotations;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Deployment} on OpenWebBeans, which runs no build compatible extension. On other
 * containers this does nothing.
 */
public class OpenWebBeansExtension implements Extension {
  private static final List<Annotation> BINDINGS =
      List.of(
          CachingInterceptor.class.getAnnotation(CachingInterceptor.Binding.class),
          DeferringInterceptor.class.getAnnotation(DeferringInterceptor.Binding.class));

  private @Nullable Deployment deployment;

  /** Called by the container. */
  public OpenWebBeansExtension() {}

  void begin(@Observes BeforeBeanDiscovery event, BeanManager container) {
    if (container.getClass().getName().startsWith("org.apache.webbeans.")) {
      deployment = new Deployment();
    }
  }

  /** Any annotation will do. Weld remarks on an observer that names none. */
  void bind(@Observes @WithAnnotations(Annotation.class) ProcessAnnotatedType<?> event) {
    Deployment running = deployment;
    LoadedModel shape = new LoadedModel(event.getAnnotatedType().getJavaClass());
    if (running == null || Declaration.allIn(shape).findAny().isEmpty()) {
      return;
    }
    // A superclass's method is not listed where it is overridden.
    shape.allMethods().forEach(running::bind);
    for (var method : event.configureAnnotatedType().methods()) {
      literals(running.bind(LoadedModel.of(method.getAnnotated().getJavaMember())))
          .forEach(method::add);
    }
    warnOfBridges(shape.type());
  }

  /** OpenWebBeans proxies no bridge, and one that leads to a superclass calls it directly. */
  private static void warnOfBridges(Class<?> type) {
    for (Method bridge : type.getDeclaredMethods()) {
      Method written = bridge.isBridge() ? new Target(type, bridge).method() : bridge;
      if (written.getDeclaringClass() != type
          && !Arrays.equals(written.getParameterTypes(), bridge.getParameterTypes())) {
        Declaration.of(LoadedModel.of(written))
            .ifPresent(
                it ->
                    Log.warn(
                        Misuse.message(
                            it,
                            "OpenWebBeans does not intercept calls through a generic interface of %s; override and annotate the method there"
                                .formatted(type.getName()))));
      }
    }
  }

  void check(@Observes ProcessBean<?> event) {
    if (deployment != null) {
      if (event instanceof ProcessManagedBean<?>) {
        deployment.check(new LoadedModel(event.getBean().getBeanClass()));
      }
      for (var type : event.getBean().getTypes()) {
        deployment.noteHelper(type.getTypeName());
      }
    }
  }

  /** OpenWebBeans would only log a problem that is added to the event. */
  void report(@Observes AfterDeploymentValidation event) {
    List<String> errors = new ArrayList<>();
    if (deployment != null) {
      deployment.report(Log::warn, errors::add);
    }
    if (!errors.isEmpty()) {
      throw new DeploymentException(String.join("\n", errors));
    }
  }

  private static Stream<Annotation> literals(List<Class<? extends Annotation>> types) {
    return BINDINGS.stream().filter(binding -> types.contains(binding.annotationType()));
  }
}
