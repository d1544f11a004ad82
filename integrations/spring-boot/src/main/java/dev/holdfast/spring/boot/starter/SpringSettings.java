package dev.holdfast.spring.boot.starter;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.springframework.core.env.CompositePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;

/**
 * The {@code holdfast.*} settings in Spring's environment, for the provider to read. Boot's binder
 * would drop the letter case, dots and stars of a cache's name, so the sources are read directly.
 * Each key comes from the strongest source that has it, as a key or as a variable.
 */
final class SpringSettings {
  private static final Pattern KEY =
      Pattern.compile("(?i)(holdfast\\.(?:.*\\.)?)([^.\\[]*)(\\[\\d+])?");
  private static final String VARIABLE_PREFIX = "HOLDFAST_";

  private final ConfigurableEnvironment environment;
  private final Map<String, String> settings = new HashMap<>();

  /** What stronger sources have: keys by their identity, and variables by their spelling. */
  private final Set<String> taken = new HashSet<>();

  SpringSettings(ConfigurableEnvironment environment) {
    this.environment = environment;
  }

  /** Returns whether a source has any key. */
  static boolean arePresentIn(ConfigurableEnvironment environment) {
    return sourcesOf(environment.getPropertySources().stream())
        .flatMap(source -> Stream.of(source.getPropertyNames()))
        .anyMatch(name -> KEY.matcher(name).matches());
  }

  /** Returns whether the settings have the key, as it is or as a variable. */
  static boolean has(Properties settings, String key) {
    return settings.stringPropertyNames().stream()
        .anyMatch(name -> spelling(name).equals(spelling(key)));
  }

  Map<String, String> read() {
    sourcesOf(environment.getPropertySources().stream()).forEach(this::add);
    return settings;
  }

  private static Stream<EnumerablePropertySource<?>> sourcesOf(Stream<PropertySource<?>> sources) {
    return sources.flatMap(
        source -> {
          if (source instanceof CompositePropertySource composite) {
            return sourcesOf(composite.getPropertySources().stream());
          }
          return source instanceof EnumerablePropertySource<?> listed
              ? Stream.of(listed)
              : Stream.empty();
        });
  }

  private void add(EnumerablePropertySource<?> source) {
    Set<String> found = new HashSet<>();
    for (String name : source.getPropertyNames()) {
      Matcher parts = KEY.matcher(name);
      if (name.toUpperCase(Locale.ROOT).startsWith(VARIABLE_PREFIX)) {
        // Others use the prefix too. What Spring cannot expand, the provider refuses if it is ours.
        String value = String.valueOf(source.getProperty(name));
        if (!value.isBlank() && !taken.contains(spelling(name))) {
          found.add(spelling(name));
          settings.put(name.toUpperCase(Locale.ROOT), environment.resolvePlaceholders(value));
        }
      } else if (parts.matches()) {
        String key = expand(parts.group(1), name, source) + hyphenated(parts.group(2));
        if (!taken.contains(identity(key)) && !taken.contains(spelling(key))) {
          found.add(identity(key));
          put(key, /* isItem= */ parts.group(3) != null, name, source);
        }
      }
    }
    taken.addAll(found);
  }

  /** An empty value, list or map counts as unset. The items of a list come in order. */
  private void put(String key, boolean isItem, String name, PropertySource<?> source) {
    Object written = source.getProperty(name);
    boolean empty = written == null || (written instanceof Map<?, ?> map && map.isEmpty());
    String value = empty ? "" : expand(String.valueOf(written), name, source);
    if (value.isBlank()) {
      return;
    }
    if (!isItem && settings.containsKey(key)) {
      throw new CacheException(
          key + " is given twice in " + source.getName() + "; keep one spelling");
    }
    settings.merge(key, value, (first, next) -> first + "," + next);
  }

  /** Spring expands the text, so the provider must not do so again. */
  private String expand(String text, String name, PropertySource<?> source) {
    try {
      return environment.resolveRequiredPlaceholders(text).replace("${", "$${");
    } catch (IllegalArgumentException unset) {
      // Spring goes on to quote the value, which may hold a password.
      String cause = String.valueOf(unset.getMessage()).split(" in value ", 2)[0];
      throw new CacheException(name + " (" + source.getName() + "): " + cause);
    }
  }

  /** Returns what all spellings of a key share. Letter case counts only in a cache's name. */
  private static String identity(String key) {
    String plain = key.replace(".[", "[").replace('[', '.').replaceAll("[]\"']", "");
    int name = plain.indexOf('.', "holdfast.".length()) + 1;
    return plain.substring(0, name).toLowerCase(Locale.ROOT) + plain.substring(name);
  }

  /** Boot's users may write {@code maxSize} or {@code max_size}. */
  private static String hyphenated(String setting) {
    return setting.replaceAll("(?<=[a-z])(?=[A-Z])|_", "-").toLowerCase(Locale.ROOT);
  }

  private static String spelling(String name) {
    return name.replaceAll("[^\\p{L}\\p{N}*]", "").toUpperCase(Locale.ROOT);
  }
}
