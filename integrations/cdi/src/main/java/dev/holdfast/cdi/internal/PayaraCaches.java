package dev.holdfast.cdi.internal;

import jakarta.enterprise.inject.spi.InjectionPoint;
import java.lang.annotation.Annotation;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.cache.annotation.CacheDefaults;
import javax.cache.configuration.Factory;
import javax.cache.configuration.FactoryBuilder;
import javax.cache.configuration.MutableConfiguration;

/**
 * Serves injection points written for Payara, with the names and attributes that Payara gives them.
 * Its annotation is read by reflection, since this jar also runs without it.
 */
final class PayaraCaches {
  private static final String NAMED_CACHE = "fish.payara.cdi.jsr107.impl.NamedCache";

  private PayaraCaches() {}

  static boolean onPayara() {
    return Libraries.has(NAMED_CACHE);
  }

  /** Returns the configuration that the injection point's annotation asks for, if it asks. */
  static Optional<MutableConfiguration<?, ?>> configurationOf(InjectionPoint point) {
    return annotationOf(point)
        .<MutableConfiguration<?, ?>>map(PayaraCaches::configurationOf)
        .filter(configuration -> !configuration.equals(new MutableConfiguration<>()));
  }

  /** Payara turns statistics and management on where there is no annotation to say otherwise. */
  static MutableConfiguration<?, ?> configurationIfAbsent(InjectionPoint point) {
    return annotationOf(point)
        .<MutableConfiguration<?, ?>>map(PayaraCaches::configurationOf)
        .orElseGet(
            () ->
                new MutableConfiguration<>().setStatisticsEnabled(true).setManagementEnabled(true));
  }

  static String nameOf(InjectionPoint point) {
    if (point.getMember() == null) {
      throw new CacheException(
          "A cache was looked up without a name; inject it with @NamedCache, or ask the manager");
    }
    Class<?> declaring = point.getMember().getDeclaringClass();
    Class<?> beanClass = point.getBean() == null ? declaring : point.getBean().getBeanClass();
    CacheDefaults defaults = beanClass.getAnnotation(CacheDefaults.class);
    String name =
        annotationOf(point)
            .map(named -> attribute(named, "cacheName", String.class))
            .orElse(defaults == null ? "" : defaults.cacheName());
    return name.isEmpty()
        ? Objects.requireNonNullElse(declaring.getCanonicalName(), declaring.getName())
        : name;
  }

  private static Optional<Annotation> annotationOf(InjectionPoint point) {
    return Stream.ofNullable(point.getAnnotated())
        .flatMap(annotated -> annotated.getAnnotations().stream())
        .filter(annotation -> annotation.annotationType().getName().equals(NAMED_CACHE))
        .findAny();
  }

  private static MutableConfiguration<?, ?> configurationOf(Annotation named) {
    MutableConfiguration<Object, Object> configuration =
        new MutableConfiguration<>()
            .setTypes(classOf(named, "keyClass"), classOf(named, "valueClass"))
            .setStatisticsEnabled(attribute(named, "statisticsEnabled", Boolean.class))
            .setManagementEnabled(attribute(named, "managementEnabled", Boolean.class))
            .setReadThrough(attribute(named, "readThrough", Boolean.class))
            .setWriteThrough(attribute(named, "writeThrough", Boolean.class));
    ifGiven(named, "cacheLoaderFactoryClass", configuration::setCacheLoaderFactory);
    ifGiven(named, "cacheWriterFactoryClass", configuration::setCacheWriterFactory);
    ifGiven(named, "expiryPolicyFactoryClass", configuration::setExpiryPolicyFactory);
    return configuration;
  }

  /** Whatever their names say, these attributes hold the loader, writer or policy's own class. */
  private static <T> void ifGiven(Annotation named, String attribute, Consumer<Factory<T>> setter) {
    Class<T> type = classOf(named, attribute);
    if (type != Object.class) {
      setter.accept(FactoryBuilder.factoryOf(type));
    }
  }

  @SuppressWarnings("unchecked") // Payara declares them as raw classes.
  private static <T> Class<T> classOf(Annotation named, String attribute) {
    return attribute(named, attribute, Class.class);
  }

  private static <T> T attribute(Annotation named, String name, Class<T> type) {
    try {
      return type.cast(named.annotationType().getMethod(name).invoke(named));
    } catch (ReflectiveOperationException failure) {
      throw new CacheException("Cannot read " + name + " of " + named, failure);
    }
  }
}
