package dev.holdfast.spring.boot.starter;

import dev.holdfast.HoldfastCache;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.util.ClassUtils;

/** Starts applications, and closes them after each test. It works on Boot 3 and on Boot 4. */
final class Contexts implements AfterEachCallback {
  final Map<String, Object> variables = new HashMap<>();

  private final List<ConfigurableApplicationContext> started = new ArrayList<>();
  private final List<Consumer<GenericApplicationContext>> registrations = new ArrayList<>();

  @EnableCaching
  static class Caching {}

  @ImportAutoConfiguration(HoldfastAutoConfiguration.class)
  static class Starter {}

  static Class<?> bootClass(String simpleName) {
    String boot4 = "org.springframework.boot.cache.autoconfigure." + simpleName;
    return ClassUtils.resolveClassName(
        ClassUtils.isPresent(boot4, null)
            ? boot4
            : "org.springframework.boot.autoconfigure.cache." + simpleName,
        null);
  }

  /** Adds a bean that implements one of Boot's customizer interfaces. */
  @SuppressWarnings("unchecked")
  <T> void addCustomizer(String simpleName, Consumer<T> action) {
    var type = (Class<Object>) bootClass(simpleName);
    Object customizer =
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (method.getDeclaringClass() == Object.class) {
                return method.invoke(action, arguments);
              }
              action.accept((T) arguments[0]);
              return null;
            });
    registrations.add(context -> context.registerBean(simpleName, type, () -> customizer));
  }

  /** Starts with caching on and the starter's auto-configuration alone, which is quick. */
  ConfigurableApplicationContext start(String... arguments) {
    return start(List.of(Caching.class, Starter.class), arguments);
  }

  ConfigurableApplicationContext start(List<Class<?>> sources, String... arguments) {
    var environment = new StandardEnvironment();
    String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
    environment
        .getPropertySources()
        .replace(name, new SystemEnvironmentPropertySource(name, variables));
    var context =
        new SpringApplicationBuilder(sources.toArray(Class<?>[]::new))
            .environment(environment)
            .web(WebApplicationType.NONE)
            .bannerMode(Banner.Mode.OFF)
            .properties("logging.level.root=off")
            .initializers(
                it -> registrations.forEach(each -> each.accept((GenericApplicationContext) it)))
            .run(arguments);
    started.add(context);
    return context;
  }

  @SuppressWarnings("unchecked")
  static HoldfastCache<Object, Object> cache(ConfigurableApplicationContext context, String name) {
    return (HoldfastCache<Object, Object>)
        context.getBean(CacheManager.class).getCache(name).getNativeCache();
  }

  @Override
  public void afterEach(ExtensionContext test) {
    started.forEach(ConfigurableApplicationContext::close);
  }
}
