package dev.holdfast.settings;

import dev.holdfast.HoldfastConfiguration;
import javax.cache.CacheException;

/** A property that has been understood: which caches it is for, and what it does to them. */
record Rule(Property property, Scope scope, Setting setting, Setting.Change change) {
  static final String DEFAULT_PREFIX = "holdfast.default.";
  static final String CACHE_PREFIX = "holdfast.cache.";

  static Rule parse(Property property) {
    String key = property.key();
    int dot = key.lastIndexOf('.');
    String head = key.substring(0, dot + 1);
    Setting setting = SettingTable.named(key.substring(dot + 1));
    boolean isDefault = head.equalsIgnoreCase(DEFAULT_PREFIX);
    boolean isCache = Text.startsWithIgnoreCase(head, CACHE_PREFIX) && dot > CACHE_PREFIX.length();
    if (setting == null || !(isDefault || isCache)) {
      throw UnknownKey.refusal(property);
    }
    Scope scope = isDefault ? Scope.DEFAULT : Scope.of(key.substring(CACHE_PREFIX.length(), dot));
    return new Rule(property, scope, setting, property.parse(setting.parser()));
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
