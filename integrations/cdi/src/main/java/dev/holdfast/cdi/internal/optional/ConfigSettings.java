package dev.holdfast.cdi.internal.optional;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.cache.CacheException;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.config.ConfigProvider;
import org.eclipse.microprofile.config.ConfigValue;
import org.eclipse.microprofile.config.spi.ConfigProviderResolver;
import org.eclipse.microprofile.config.spi.ConfigSource;
import org.jspecify.annotations.Nullable;

/**
 * The {@code holdfast.*} settings in MicroProfile Config, for the provider to read.
 *
 * <p>Config lets a variable override a key that it knows, but cannot tell which key a variable
 * means: in {@code HOLDFAST_CACHE_A_B_MAX_SIZE} the cache may be {@code a.b} or {@code a-B}.
 * SmallRye lists a guess and Payara nothing. So guesses are dropped, and the variables passed on.
 */
public final class ConfigSettings {
  /**
   * Puts Hibernate's regions in the application's manager. It is this jar's, not the provider's.
   */
  public static final String HIBERNATE = "holdfast.hibernate.second-level-cache";

  /** Either may follow the name of a profile, and then has a value if that profile is active. */
  private static final Pattern KEY = Pattern.compile("(?:%[^.]+\\.)?(holdfast\\..*)");

  private static final Pattern VARIABLE = Pattern.compile("(?:_[A-Z0-9]+_)?(HOLDFAST_.*)");

  private static final Pattern WITHOUT_DEFAULT = Pattern.compile("\\$\\{[^:}]*}");

  private ConfigSettings() {}

  /** Returns whether the API has an implementation; libraries often bring it along without one. */
  public static boolean isAvailable() {
    try {
      ConfigProviderResolver.instance();
      return true;
    } catch (IllegalStateException none) {
      return false;
    }
  }

  /** Returns the value of {@link #HIBERNATE}. */
  public static boolean servesHibernate() {
    String value = valueOf(ConfigProvider.getConfig(), HIBERNATE);
    return switch (value == null ? "false" : value.strip().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw new CacheException(HIBERNATE + " is \"" + value + "\"; give true or false");
    };
  }

  /** Returns the settings of an application. */
  public static Properties read(ClassLoader loader) {
    return read(ConfigProvider.getConfig(loader));
  }

  /** Returns the settings in a configuration. */
  public static Properties read(Config config) {
    Properties settings = new Properties();
    Map<String, String> strongerVariables = new HashMap<>();
    for (ConfigSource source : config.getConfigSources()) {
      Set<String> names = source.getPropertyNames();
      Set<String> guesses = new HashSet<>();
      for (String name : names) {
        Matcher variable = VARIABLE.matcher(name);
        if (variable.matches()) {
          guesses.add(spelling(name));
          String plain = variable.group(1);
          // What Config cannot expand, the provider will refuse if the variable is a setting.
          String value =
              config
                  .getOptionalValue(plain, String.class)
                  .map(ConfigSettings::escaped)
                  .orElseGet(() -> source.getValue(plain));
          if (value != null && !value.isBlank()) {
            settings.putIfAbsent(plain, value);
            strongerVariables.putIfAbsent(spelling(plain), value);
          }
        }
      }
      for (String name : names) {
        Matcher key = KEY.matcher(name);
        if (key.matches() && !guesses.contains(spelling(name)) && !key.group(1).equals(HIBERNATE)) {
          String override = strongerVariables.get(spelling(key.group(1)));
          String value = override != null ? override : escaped(valueOf(config, key.group(1)));
          if (value != null) {
            // Quarkus's users may quote any part of a name that holds dots.
            settings.putIfAbsent(key.group(1).replace("\"", ""), value);
          }
        }
      }
    }
    return settings;
  }

  /** Config has expanded the value, so the provider must not do so again. */
  private static @Nullable String escaped(@Nullable String value) {
    return value == null ? null : value.replace("${", "$${");
  }

  private static String spelling(String name) {
    return name.replaceAll("[^A-Za-z0-9*]", "").toUpperCase(Locale.ROOT);
  }

  /** Config answers for an expression that it cannot expand as it does for an absent key. */
  private static @Nullable String valueOf(Config config, String key) {
    String written;
    try {
      ConfigValue found = config.getConfigValue(key);
      String value = found.getValue();
      written = found.getRawValue();
      if (value != null || written == null || !WITHOUT_DEFAULT.matcher(written).find()) {
        return value == null || value.isEmpty() ? null : value;
      }
    } catch (NoSuchElementException unset) {
      throw new CacheException(key + " cannot be expanded: " + unset.getMessage(), unset);
    }
    String names =
        WITHOUT_DEFAULT
            .matcher(written)
            .results()
            .map(it -> it.group())
            .collect(Collectors.joining(" or "));
    throw new CacheException(
        key
            + " refers to "
            + names
            + ", which is not set; set it, or give a default, as in ${NAME:100}");
  }
}
