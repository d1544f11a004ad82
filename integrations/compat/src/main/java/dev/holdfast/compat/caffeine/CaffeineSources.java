package dev.holdfast.compat.caffeine;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigResolveOptions;
import dev.holdfast.compat.plan.Reading;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URI;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Gathers the configuration that Caffeine would see, whether or not its jar is still there. */
final class CaffeineSources {
  private static final String PACKAGE = "com.github.benmanes.caffeine.jcache.";
  private static final String CONFIGURATOR = PACKAGE + "configuration.TypesafeConfigurator";

  static final URI DEFAULT_URI = URI.create(PACKAGE + "spi.CaffeineCachingProvider");

  private CaffeineSources() {}

  static ConfigParseOptions options(ClassLoader loader) {
    return ConfigParseOptions.defaults()
        .setClassLoader(loader)
        .setIncluder(new LocalIncludes(null));
  }

  /** Puts what outranks the application's file over it. */
  static Config withOverrides(Config own) {
    Config all = ConfigFactory.parseProperties(System.getProperties()).withFallback(own);
    return Boolean.getBoolean("config.override_with_env_vars")
        ? ConfigFactory.systemEnvironmentOverrides().withFallback(all)
        : all;
  }

  static Config ofLibraries(ClassLoader loader) {
    return ConfigFactory.parseResources("reference.conf", options(loader));
  }

  /**
   * Adds Caffeine's defaults. Outside its section, what cannot be resolved is for others to mind.
   */
  static Config resolved(Config given) {
    Config all =
        given
            .withFallback(defaults())
            .resolve(ConfigResolveOptions.defaults().setAllowUnresolved(true));
    return all.withOnlyPath(CaffeineFile.SECTION).resolve().withFallback(all);
  }

  /** A file may refer to these, as in <code>books = ${caffeine.jcache.default}</code>. */
  private static Config defaults() {
    Map<String, @Nullable Object> values = new HashMap<>();
    CaffeineCache.DEFAULTS.forEach((path, value) -> values.put("default." + path, value));
    values.put("listeners.example.class", null);
    values.put("listeners.example.synchronous", false);
    return ConfigFactory.parseMap(values, "Caffeine's defaults").atPath(CaffeineFile.SECTION);
  }

  /** Returns what the application has given to {@code setConfigSource}, or null if it has not. */
  static @Nullable Config fromCode(URI uri, Reading reading) {
    Class<?> configurator = reading.find(CONFIGURATOR);
    if (configurator == null) {
      return null;
    }
    try {
      Method getter = configurator.getMethod("configSource");
      Object source = getter.invoke(null);
      if (isCaffeinesOwn(source.getClass())) {
        return null;
      }
      return (Config)
          (source instanceof Supplier<?> ofEarlierReleases
              ? ofEarlierReleases.get()
              : getter
                  .getReturnType()
                  .getMethod("get", URI.class, ClassLoader.class)
                  .invoke(source, uri, reading.loader));
    } catch (ReflectiveOperationException | LinkageError | ClassCastException e) {
      Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
      throw new CacheException(
          "Cannot read settings from Caffeine's configSource: " + cause, cause);
    }
  }

  /** Its own is a lambda that holds nothing. One that wraps the application's holds that. */
  private static boolean isCaffeinesOwn(Class<?> source) {
    return source.getName().startsWith(CONFIGURATOR)
        && Stream.of(source.getDeclaredFields())
            .allMatch(field -> Modifier.isStatic(field.getModifiers()));
  }
}
