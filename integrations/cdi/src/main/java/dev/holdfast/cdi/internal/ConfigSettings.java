package dev.holdfast.cdi.internal;

import java.util.HashSet;
import java.util.Locale;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import javax.cache.CacheException;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.config.ConfigProvider;
import org.eclipse.microprofile.config.spi.ConfigProviderResolver;
import org.eclipse.microprofile.config.spi.ConfigSource;

/**
 * The {@code holdfast.*} settings in MicroProfile Config. Only this class refers to that optional
 * API.
 *
 * <p>An environment variable overrides a key by having its name in capitals with underscores. The
 * reverse cannot be known: in {@code HOLDFAST_CACHE_A_B_MAX_SIZE} the cache may be {@code a.b} or
 * {@code a-B}. SmallRye lists a guess and Payara nothing, so keys are taken from the other sources
 * alone, and variables that override none are dealt with here.
 */
final class ConfigSettings {
  private static final String PREFIX = "holdfast.";
  private static final String DEFAULT_VARIABLE = "HOLDFAST_DEFAULT_";
  private static final String CACHE_VARIABLE = "HOLDFAST_CACHE_";

  private ConfigSettings() {}

  /** Whether the API has an implementation; libraries often bring it along without one. */
  static boolean isAvailable() {
    try {
      ConfigProviderResolver.instance();
      return true;
    } catch (IllegalStateException none) {
      return false;
    }
  }

  static Properties read(ClassLoader loader) {
    return read(ConfigProvider.getConfig(loader));
  }

  static Properties read(Config config) {
    Set<String> keys = new HashSet<>();
    Set<String> variables = new TreeSet<>();
    for (ConfigSource source : config.getConfigSources()) {
      Set<String> names = source.getPropertyNames();
      boolean environment = names.stream().anyMatch(name -> name.startsWith("HOLDFAST_"));
      for (String name : names) {
        // "%dev.holdfast..." has a value under its plain key if that profile is active.
        String key = name.startsWith("%") ? name.substring(name.indexOf('.') + 1) : name;
        if (environment ? name.startsWith("HOLDFAST_") : key.startsWith(PREFIX)) {
          (environment ? variables : keys).add(key);
        }
      }
    }
    keys.forEach(key -> variables.remove(variableOf(key)));
    variables.forEach(variable -> keys.addAll(keysOf(variable)));

    Properties settings = new Properties();
    for (String key : keys) {
      // Quarkus's users are used to quoting a name that holds dots.
      config
          .getOptionalValue(key, String.class)
          .ifPresent(value -> settings.setProperty(key.replace("\"", ""), value));
    }
    return settings;
  }

  private static String variableOf(String key) {
    return key.replaceAll("[^A-Za-z0-9]", "_").toUpperCase(Locale.ROOT);
  }

  private static Set<String> keysOf(String variable) {
    if (variable.startsWith(CACHE_VARIABLE)) {
      throw new CacheException(
          "The environment variable "
              + variable
              + " does not show how its cache's name is spelled; declare the setting in a"
              + " configuration file, and the variable will override it");
    }
    if (!variable.startsWith(DEFAULT_VARIABLE)) {
      return Set.of();
    }
    String setting = variable.substring(DEFAULT_VARIABLE.length());
    return Set.of(PREFIX + "default." + setting.toLowerCase(Locale.ROOT).replace('_', '-'));
  }
}
