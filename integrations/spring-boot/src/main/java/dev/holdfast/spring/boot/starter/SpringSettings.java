package dev.holdfast.spring.boot.starter;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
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

  /**
   * What stronger sources have: keys without quotes and brackets, and variables by their spelling.
   */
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
      if (name.startsWith(VARIABLE_PREFIX)) {
        String value = String.valueOf(source.getProperty(name));
        if (!value.isBlank() && !taken.contains(spelling(name))) {
          found.add(spelling(name));
          settings.put(name, value);
        }
      } else if (parts.matches()) {
        String key = parts.group(1) + hyphenated(parts.group(2));
        String plain = key.replace(".[", "[").replace('[', '.').replaceAll("[]\"']", "");
        if (!taken.contains(plain) && !taken.contains(spelling(key))) {
          found.add(plain);
          // The items of a YAML list come in order.
          settings.merge(key, valueOf(source, name), (first, next) -> first + "," + next);
        }
      }
    }
    taken.addAll(found);
  }

  /** Spring has expanded the value, so the provider must not do so again. */
  private String valueOf(PropertySource<?> source, String name) {
    try {
      return environment
          .resolveRequiredPlaceholders(String.valueOf(source.getProperty(name)))
          .replace("${", "$${");
    } catch (IllegalArgumentException unset) {
      throw new CacheException(name + " (" + source.getName() + "): " + unset.getMessage(), unset);
    }
  }

  /** Boot's users may write {@code maxSize} or {@code max_size}. */
  private static String hyphenated(String setting) {
    return setting.replaceAll("(?<=[a-z])(?=[A-Z])|_", "-").toLowerCase(Locale.ROOT);
  }

  private static String spelling(String name) {
    return name.replaceAll("[^\\p{L}\\p{N}*]", "").toUpperCase(Locale.ROOT);
  }
}
