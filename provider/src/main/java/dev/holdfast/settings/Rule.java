package dev.holdfast.settings;

import dev.holdfast.HoldfastConfiguration;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** A property that has been understood: which caches it is for, and what it does to them. */
record Rule(Property property, Scope scope, Setting setting, Setting.Change change) {
  static final String DEFAULT_PREFIX = "holdfast.default.";
  static final String CACHE_PREFIX = "holdfast.cache.";
  static final String FALLBACK_PREFIX = "holdfast.fallback.";

  /** Spring's way to write a name: {@code holdfast.cache[com.shop.Book]}. */
  private static final String BRACKET_PREFIX = "holdfast.cache[";

  static Rule parse(Property property) {
    String key = property.key();
    int dot = key.lastIndexOf('.');
    Setting setting = SettingTable.named(key.substring(dot + 1));
    Scope scope = scopeOf(key.substring(0, dot + 1), property.loose());
    if (setting == null || scope == null) {
      throw UnknownKey.refusal(property);
    }
    return new Rule(property, scope, setting, property.parse(setting.parser()));
  }

  /** Reads a key as far as the dot before its setting. */
  private static @Nullable Scope scopeOf(String head, boolean loose) {
    int end = head.length() - 1;
    if (Text.startsWithIgnoreCase(head, CACHE_PREFIX) && end > CACHE_PREFIX.length()) {
      return Scope.of(head.substring(CACHE_PREFIX.length(), end), loose);
    }
    if (Text.startsWithIgnoreCase(head, BRACKET_PREFIX) && head.endsWith("].")) {
      return Scope.of(head.substring(BRACKET_PREFIX.length() - 1, end), loose);
    }
    if (head.equalsIgnoreCase(FALLBACK_PREFIX)) {
      return Scope.FALLBACK;
    }
    return head.equalsIgnoreCase(DEFAULT_PREFIX) ? Scope.DEFAULT : null;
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
}
