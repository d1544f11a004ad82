package dev.holdfast.spring.boot.starter;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Properties;
import javax.cache.CacheManager;
import org.springframework.beans.BeanUtils;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Runs the application's customizers. Boot 4 moved their interfaces, so they are found by name. */
final class Customizers {
  private static final List<String> PACKAGES =
      List.of(
          "org.springframework.boot.cache.autoconfigure.",
          "org.springframework.boot.autoconfigure.cache.");

  private Customizers() {}

  static void applyToProperties(ApplicationContext context, Properties properties) {
    applyEach(context, "JCachePropertiesCustomizer", Properties.class, properties);
  }

  static void applyToJCacheManager(ApplicationContext context, CacheManager manager) {
    applyEach(context, "JCacheManagerCustomizer", CacheManager.class, manager);
  }

  /** Boot's own class knows which of them are for this kind of manager. */
  static void applyToSpringManager(ApplicationContext context, HoldfastCacheManager manager) {
    Class<?> runner = bootClass("CacheManagerCustomizers");
    List<?> all =
        context.getBeanProvider(bootClass("CacheManagerCustomizer")).orderedStream().toList();
    Object instance = BeanUtils.instantiateClass(BeanUtils.getResolvableConstructor(runner), all);
    ReflectionUtils.invokeMethod(
        ClassUtils.getMethod(runner, "customize", org.springframework.cache.CacheManager.class),
        instance,
        manager);
  }

  private static <T> void applyEach(
      ApplicationContext context, String kind, Class<T> parameter, T target) {
    Class<?> type = bootClass(kind);
    Method customize = ClassUtils.getMethod(type, "customize", parameter);
    context
        .getBeanProvider(type)
        .orderedStream()
        .forEach(each -> ReflectionUtils.invokeMethod(customize, each, target));
  }

  private static Class<?> bootClass(String simpleName) {
    ClassLoader loader = Customizers.class.getClassLoader();
    return PACKAGES.stream()
        .map(prefix -> prefix + simpleName)
        .filter(name -> ClassUtils.isPresent(name, loader))
        .<Class<?>>map(name -> ClassUtils.resolveClassName(name, loader))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    simpleName + " is missing; add spring-boot-starter-cache"));
  }
}
