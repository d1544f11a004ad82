package dev.holdfast.compat.caffeine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigResolveOptions;
import dev.holdfast.compat.plan.Reading;
import dev.holdfast.compat.plan.Spot;
import dev.holdfast.settings.Document;
import dev.holdfast.settings.Settings;
import dev.holdfast.settings.SettingsLocation;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URI;
import java.net.URL;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Gathers the configuration that Caffeine would see, whether or not its jar is still there. */
final class CaffeineSources {
  private static final String PACKAGE = "com.github.benmanes.caffeine.jcache.";
  private static final String CONFIGURATOR = PACKAGE + "configuration.TypesafeConfigurator";

  private static final URI DEFAULT_URI = URI.create(PACKAGE + "spi.CaffeineCachingProvider");

  /** A file may refer to these, as in <code>books = ${caffeine.jcache.default}</code>. */
  private static final Config DEFAULTS = defaults();

  private final Reading reading;

  CaffeineSources(Reading reading) {
    this.reading = reading;
  }

  /**
   * Like Caffeine, it merges the resources of a name, and finds their includes on the class path.
   */
  Config named(URI uri, Document file) {
    Config fromCode = fromCode(uri);
    if (fromCode != null) {
      return fromCode;
    }
    ConfigParseOptions options = options(/* refusesUrls= */ true).setAllowMissing(false);
    String resource = uri.getSchemeSpecificPart().replaceFirst("^/+", "");
    Config own =
        (!uri.isAbsolute() || uri.getScheme().equalsIgnoreCase("classpath"))
                && file.source().equals(String.valueOf(reading.loader.getResource(resource)))
            ? ConfigFactory.parseResources(resource, options)
            : ConfigFactory.parseURL(file.url(), options);
    if (!own.root().containsKey("caffeine")) {
      throw new Spot(file.source())
          .refusal("it has no caffeine.jcache section; check that the URI names the right file");
    }
    return withOverrides(own).withFallback(ofLibraries());
  }

  /** Returns nothing if there is no section but the one in Caffeine's own jar. */
  Optional<Config> unnamed(URI uri) {
    Config fromCode = fromCode(uri.equals(Settings.DEFAULT_URI) ? DEFAULT_URI : uri);
    if (fromCode != null || !SettingsLocation.isName(uri)) {
      return Optional.ofNullable(fromCode);
    }
    Config own = withOverrides(unasked(this::ofApplication));
    Config libraries = ofLibraries();
    return hasSection(own) || addsToDefaults(libraries)
        ? Optional.of(own.withFallback(libraries))
        : Optional.empty();
  }

  private Config ofApplication() {
    String url = System.getProperty("config.url");
    if (url != null && !LocalIncludes.isLocal(url)) {
      throw new ConfigException.Generic(
          "config.url is set, and Holdfast reads no settings over the network; name a copy in config.file");
    }
    return ConfigFactory.defaultApplication(options(/* refusesUrls= */ false));
  }

  private Config ofLibraries() {
    return unasked(
        () -> ConfigFactory.parseResources("reference.conf", options(/* refusesUrls= */ false)));
  }

  /** A file that nobody has named to Holdfast stops the start only if it is about Caffeine. */
  private static Config unasked(Supplier<Config> reader) {
    try {
      return reader.get();
    } catch (ConfigException e) {
      if (e.origin() != null && mentionsCaffeine(e.origin().url())) {
        throw e;
      }
      Reading.log(
          "A part of the application's configuration cannot be read, so any caffeine.jcache section in it does not apply: "
              + e.getMessage());
      return ConfigFactory.empty();
    }
  }

  private static boolean mentionsCaffeine(@Nullable URL url) {
    if (url == null) {
      return false;
    }
    try (InputStream in = url.openStream()) {
      return new String(in.readAllBytes(), ISO_8859_1).contains("caffeine");
    } catch (IOException e) {
      return false;
    }
  }

  private ConfigParseOptions options(boolean refusesUrls) {
    return ConfigParseOptions.defaults()
        .setClassLoader(reading.loader)
        .setIncluder(new LocalIncludes(null, refusesUrls));
  }

  private static Config withOverrides(Config own) {
    Config all = ConfigFactory.parseProperties(System.getProperties()).withFallback(own);
    return Boolean.getBoolean("config.override_with_env_vars")
        ? ConfigFactory.systemEnvironmentOverrides().withFallback(all)
        : all;
  }

  private static boolean hasSection(Config unresolved) {
    try {
      return unresolved.hasPath(CaffeineFile.SECTION);
    } catch (ConfigException.NotResolved e) {
      return true;
    }
  }

  private static boolean addsToDefaults(Config libraries) {
    try {
      return hasSection(libraries)
          && !libraries
              .withOnlyPath(CaffeineFile.SECTION)
              .withFallback(DEFAULTS)
              .root()
              .unwrapped()
              .equals(DEFAULTS.root().unwrapped());
    } catch (ConfigException.NotResolved e) {
      return true;
    }
  }

  /**
   * Adds Caffeine's defaults. Outside its section, what cannot be resolved is for others to mind.
   */
  static Config resolved(Config given) {
    Config all =
        given
            .withFallback(DEFAULTS)
            .resolve(ConfigResolveOptions.defaults().setAllowUnresolved(true));
    return all.withOnlyPath(CaffeineFile.SECTION).resolve().withFallback(all);
  }

  private static Config defaults() {
    Map<String, @Nullable Object> values = new HashMap<>();
    CaffeineCache.DEFAULTS.forEach((path, value) -> values.put("default." + path, value));
    Stream.of("class", "filter").forEach(key -> values.put("listeners.example." + key, null));
    Stream.of("synchronous", "old-value-required")
        .forEach(key -> values.put("listeners.example." + key, false));
    return ConfigFactory.parseMap(values, "Caffeine's defaults").atPath(CaffeineFile.SECTION);
  }

  /** Returns what the application has given to {@code setConfigSource}, or null if it has not. */
  private @Nullable Config fromCode(URI uri) {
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
