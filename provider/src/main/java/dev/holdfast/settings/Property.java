package dev.holdfast.settings;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * A key and a value as somebody wrote them, and where.
 *
 * @param loose whether it is from a variable, which does not show how a cache's name is spelt
 */
record Property(String key, String value, String source, boolean loose) {

  Property {
    key = Text.trim(key);
    value = Text.trim(value);
  }

  Property(String key, String value, String source) {
    this(key, value, source, /* loose= */ false);
  }

  /** Returns what this stands for, without placeholders or quotes around its value. */
  Property expandedBy(Placeholders placeholders) {
    return parse(
        text ->
            new Property(
                placeholders.expand(key),
                Text.unquote(Text.trim(placeholders.expand(text))),
                source,
                loose));
  }

  static boolean isOurs(String key) {
    return Text.startsWithIgnoreCase(Text.trim(key), "holdfast.");
  }

  String describe() {
    // In what is not a URL, there is no telling which part is the password.
    boolean secret = key.toLowerCase(Locale.ROOT).endsWith(".redis") && !value.contains("://");
    return Text.shorten(key) + " is " + Text.quote(secret ? "***" : value) + " (" + source + ")";
  }

  /** A source may repeat itself, but not contradict itself. */
  void checkAgreesWith(Property earlier) {
    if (!earlier.value.equalsIgnoreCase(value)) {
      throw new CacheException(describe() + ", but " + earlier.describe() + "; keep one of them");
    }
  }

  /** Returns what the parser makes of the value, or throws what is wrong with it and where. */
  <T> T parse(Function<String, T> parser) {
    try {
      return parser.apply(value);
    } catch (BadValueException e) {
      throw new CacheException(describe() + "; " + e.getMessage() + valueHint());
    }
  }

  /** Names a habit from other formats that a properties file does not share. */
  private String valueHint() {
    return value.contains("#") || value.replace("://", "").contains("//")
        ? " (a comment needs a line of its own)"
        : "";
  }

  /** Returns the {@code holdfast.} properties, defaults included. The rest are somebody else's. */
  static List<Property> allIn(Properties properties, String source) {
    List<Property> found = new ArrayList<>();
    for (String key : keysOf(properties)) {
      if (isOurs(key)) {
        Object own = properties.get(key);
        Object value = own != null ? own : properties.getProperty(key);
        found.add(new Property(key, textOf(value, key, source), source));
      }
    }
    return found;
  }

  private static Set<String> keysOf(Properties properties) {
    Set<String> keys = new TreeSet<>(properties.stringPropertyNames());
    List<?> others;
    try {
      others = Collections.list(properties.propertyNames());
    } catch (ClassCastException keyIsNotAString) {
      others = new ArrayList<>(properties.keySet());
    }
    others.stream().filter(String.class::isInstance).map(String.class::cast).forEach(keys::add);
    return keys;
  }

  private static String textOf(@Nullable Object value, String key, String source) {
    if (value == null) {
      // Properties lists such a default, but has no method that returns it.
      throw new CacheException(
          key + " (" + source + ") has a default that is not a String; give it as a String");
    }
    if (value instanceof Class<?> type) {
      return type.getTypeName();
    }
    if (value instanceof Object[] array) {
      return textOf(Arrays.asList(array), key, source);
    }
    if (value instanceof Collection<?> items) {
      return items.stream().map(item -> textOf(item, key, source)).collect(joining(","));
    }
    if (value instanceof javax.cache.expiry.Duration duration) {
      return duration.isEternal()
          ? "never"
          : duration.getTimeUnit().toMillis(duration.getDurationAmount()) + "ms";
    }
    return value.toString();
  }
}
