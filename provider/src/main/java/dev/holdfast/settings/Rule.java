package dev.holdfast.settings;

import dev.holdfast.HoldfastConfiguration;
import java.util.List;
import javax.cache.CacheException;

/** A property that has been understood: which caches it is for, and what it does to them. */
record Rule(Property property, Scope scope, Setting setting, Setting.Change change) {
  private static final String DEFAULT_PREFIX = "holdfast.default.";
  private static final String CACHE_PREFIX = "holdfast.cache.";

  static Rule parse(Property property) {
    String key = property.key();
    int dot = key.lastIndexOf('.');
    String head = key.substring(0, dot + 1);
    Setting setting = SettingTable.named(key.substring(dot + 1));
    boolean isDefault = head.equalsIgnoreCase(DEFAULT_PREFIX);
    boolean isCache = Text.startsWithIgnoreCase(head, CACHE_PREFIX) && dot > CACHE_PREFIX.length();
    if (setting == null || !(isDefault || isCache)) {
      throw unknown(property);
    }
    Scope scope = isDefault ? Scope.DEFAULT : Scope.of(key.substring(CACHE_PREFIX.length(), dot));
    try {
      return new Rule(property, scope, setting, setting.parser().apply(property.value()));
    } catch (BadValueException e) {
      throw new CacheException(property.describe() + "; " + e.getMessage() + valueHint(property));
    }
  }

  void apply(String cacheName, HoldfastConfiguration<?, ?> configuration, ClassFinder classes) {
    @SuppressWarnings("unchecked") // A class named in text has no type arguments to check.
    var untyped = (HoldfastConfiguration<Object, Object>) configuration;
    try {
      change.apply(untyped, classes);
    } catch (BadValueException e) {
      throw new CacheException(
          "Cache \"" + cacheName + "\": " + property.describe() + "; " + e.getMessage(),
          e.getCause());
    }
  }

  private static CacheException unknown(Property property) {
    String key = property.key();
    String fix = "did you mean " + Text.quote(nearestKey(key)) + "?";
    if (Text.startsWithIgnoreCase(key, CACHE_PREFIX) && property.value().contains("=")) {
      fix = "in a file, put a backslash before each space, colon or = in a cache's name";
    }
    return new CacheException(
        "Unknown setting %s (%s); %s Keys are %s<setting> and %s<name>.<setting>"
            .formatted(
                Text.quote(key),
                property.source(),
                fix.endsWith("?") ? fix : fix + ".",
                DEFAULT_PREFIX,
                CACHE_PREFIX));
  }

  private static String nearestKey(String key) {
    List<String> parts = List.of(key.split("\\.", -1));
    int end = parts.size() - 1;
    // The setting's name may have been written with dots, as in expire.after.write.
    for (int start = end - 1; start >= Math.max(0, parts.size() - 3); start--) {
      if (SettingTable.named(String.join("-", parts.subList(start, parts.size()))) != null) {
        end = start;
      }
    }
    String setting = SettingTable.nearest(String.join("-", parts.subList(end, parts.size())));
    int start = 0;
    if (start < end && Text.isNear(parts.get(start), "holdfast")) {
      start++;
    }
    if (start < end && Text.isNear(parts.get(start), "cache")) {
      start++;
    } else if (start < end && Text.isNear(parts.get(start), "default")) {
      start++;
    }
    String name = String.join(".", parts.subList(start, end));
    return (name.isEmpty() ? DEFAULT_PREFIX : CACHE_PREFIX + name + ".") + setting;
  }

  /** Names the habits from other formats that a properties file does not share. */
  private static String valueHint(Property property) {
    String value = property.value();
    if (value.contains("#") || value.contains("//")) {
      return " (a comment needs a line of its own)";
    }
    if (value.startsWith("${")) {
      return " (placeholders are not expanded)";
    }
    return value.startsWith("\"") || value.startsWith("'") ? " (without quotes)" : "";
  }
}
