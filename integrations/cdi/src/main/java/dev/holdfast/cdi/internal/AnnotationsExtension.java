package dev.holdfast.cdi.internal;

import jakarta.enterprise.inject.build.compatible.spi.BeanInfo;
import jakarta.enterprise.inject.build.compatible.spi.BuildCompatibleExtension;
import jakarta.enterprise.inject.build.compatible.spi.ClassConfig;
import jakarta.enterprise.inject.build.compatible.spi.Enhancement;
import jakarta.enterprise.inject.build.compatible.spi.Messages;
import jakarta.enterprise.inject.build.compatible.spi.MethodConfig;
import jakarta.enterprise.inject.build.compatible.spi.Registration;
import jakarta.enterprise.inject.build.compatible.spi.Validation;
import jakarta.enterprise.lang.model.declarations.MethodInfo;
import jakarta.enterprise.lang.model.types.Type;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;

/**
 * Runs a {@link Deployment} as a build compatible extension, the only kind that Quarkus knows. It
 * sees declarations only, and loads no application class.
 */
public final class AnnotationsExtension implements BuildCompatibleExtension {
  private final Deployment deployment = new Deployment();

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
    MethodInfo info = method.info();
    if (info.isConstructor() || info.declaringClass().isInterface()) {
      return;
    }
    var bindings =
        BuildTimeModel.isWritten(info)
            ? deployment.bind(BuildTimeModel.of(info))
            : Deployment.bindBridge(new BuildTimeModel(info.declaringClass()), info.name());
    bindings.stream()
        .filter(binding -> !info.hasAnnotation(binding))
        .forEach(method::addAnnotation);
  }

  /** Binds a class whose only caching annotations may be those of a superclass. */
  @Enhancement(types = Object.class, withSubtypes = true)
  public void bindInherited(ClassConfig type) {
    BuildTimeModel shape = new BuildTimeModel(type.info());
    if (shape.lineage().skip(1).anyMatch(Declaration::isAnnotated)) {
      type.methods().forEach(this::bind);
    }
    if (QuarkusBridges.mayBeIn(shape)) {
      Deployment.FOR_ALL.forEach(type::addAnnotation);
    }
  }

  /** Checks a bean. */
  @Registration(types = Object.class)
  public void check(BeanInfo bean, Messages messages) {
    if (bean.isClassBean()) {
      BuildTimeModel shape = new BuildTimeModel(bean.declaringClass());
      deployment.check(shape);
      QuarkusBridges.mistakenIn(shape).forEach(messages::error);
    }
  }

  /** Notes a key generator or resolver factory that is a bean. */
  @Registration(types = {CacheKeyGenerator.class, CacheResolverFactory.class})
  public void noteHelper(BeanInfo bean) {
    bean.types().stream()
        .filter(Type::isClass)
        .forEach(type -> deployment.noteHelper(type.asClass().declaration().name()));
  }

  /** Fails the deployment on misuse. */
  @Validation
  public void report(Messages messages) {
    deployment.report(messages::warn, messages::error);
  }
}
