package dev.holdfast.spring.boot.starter;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.OnRedisFailure;
import dev.holdfast.RedisState;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.util.ClassUtils;

/**
 * Makes the health indicator of the context's caches in Redis. Boot 3 and Boot 4 have the same
 * interface in different packages, so it is a proxy of whichever is there.
 */
final class RedisHealth implements FactoryBean<Object>, InvocationHandler {
  static final String BOOT_3 = "org.springframework.boot.actuate.health.HealthIndicator";
  static final String BOOT_4 = "org.springframework.boot.health.contributor.HealthIndicator";

  /** Boot leaves a status that it does not know out of the application's own. */
  private static final String DEGRADED = "DEGRADED";

  private final Class<?> indicator;
  private final Map<String, Cache<?, ?>> caches = new ConcurrentHashMap<>();

  RedisHealth(String indicator, ContextManager manager) {
    this.indicator = ClassUtils.resolveClassName(indicator, RedisHealth.class.getClassLoader());
    manager.watch(cache -> caches.put(cache.getName(), cache));
  }

  @Override
  public Class<?> getObjectType() {
    return indicator;
  }

  @Override
  public Object getObject() {
    return Proxy.newProxyInstance(indicator.getClassLoader(), new Class<?>[] {indicator}, this);
  }

  @Override
  public Object invoke(Object proxy, Method method, Object @Nullable [] arguments)
      throws Throwable {
    if (method.isDefault()) {
      return InvocationHandler.invokeDefault(proxy, method, arguments);
    }
    return switch (method.getName()) {
      case "equals" -> arguments != null && proxy == arguments[0];
      case "health" -> health(method.getReturnType());
      default -> method.invoke(this, arguments);
    };
  }

  private Object health(Class<?> health) throws ReflectiveOperationException {
    String status = "UP";
    Map<String, String> details = new TreeMap<>();
    for (Cache<?, ?> cache : caches.values()) {
      RedisState state = cache.unwrap(HoldfastCache.class).redisState();
      if (state != RedisState.NONE) {
        details.put(cache.getName(), state.name().toLowerCase(Locale.ROOT));
      }
      if (state == RedisState.DOWN && !bypasses(cache)) {
        status = "DOWN";
      } else if ((state == RedisState.DOWN || state == RedisState.FULL) && status.equals("UP")) {
        status = DEGRADED;
      }
    }
    Object builder = health.getMethod("status", String.class).invoke(null, status);
    builder.getClass().getMethod("withDetails", Map.class).invoke(builder, details);
    return builder.getClass().getMethod("build").invoke(builder);
  }

  @SuppressWarnings("unchecked") // A class literal has no type arguments.
  private static boolean bypasses(Cache<?, ?> cache) {
    return cache.getConfiguration(HoldfastConfiguration.class).getOnRedisFailure()
        == OnRedisFailure.BYPASS;
  }
}
