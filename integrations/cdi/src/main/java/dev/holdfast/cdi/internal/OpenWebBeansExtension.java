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
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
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

  void bind(@Observes ProcessAnnotatedType<?> event) {
    Deployment running = deployment;
    LoadedModel shape = new LoadedModel(event.getAnnotatedType().getJavaClass());
    if (running == null || shape.lineage().flatMap(Declaration::allIn).findAny().isEmpty()) {
      return;
    }
    // A superclass's method is not listed where it is overridden.
    shape.allMethods().forEach(running::bind);
    var type = event.configureAnnotatedType();
    literals(Deployment.bind(shape)).forEach(type::add);
    for (var method : type.methods()) {
      Method written = method.getAnnotated().getJavaMember();
      if (!written.isSynthetic()) {
        literals(running.bind(LoadedModel.of(written))).forEach(method::add);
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
      deployment.report(
          warning -> System.getLogger("dev.holdfast.cdi").log(System.Logger.Level.WARNING, warning),
          errors::add);
    }
    if (!errors.isEmpty()) {
      throw new DeploymentException(String.join("\n", errors));
    }
  }

  private static Stream<Annotation> literals(List<Class<? extends Annotation>> types) {
    return BINDINGS.stream().filter(binding -> types.contains(binding.annotationType()));
  }
}
