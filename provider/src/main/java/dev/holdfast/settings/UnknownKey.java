package dev.holdfast.settings;

import java.util.List;
import javax.cache.CacheException;

/** Explains a key that names no setting, with the valid key nearest to it. */
final class UnknownKey {
  /** As in {@code expire.after.write}, written with dots for hyphens. */
  private static final int MOST_WORDS_IN_A_NAME = 3;

  private UnknownKey() {}

  static CacheException refusal(Property property) {
    return new CacheException(
        "Unknown setting %s (%s); %s"
            .formatted(Text.quote(property.key()), property.source(), fix(property)));
  }

  private static String fix(Property property) {
    if (Text.startsWithIgnoreCase(property.key(), Rule.CACHE_PREFIX)
        && property.value().contains("=")) {
      return "in a file, put a backslash before each space, colon or = in a cache's name";
    }
    String ofManager = ManagerSettings.keyNear(property.key());
    if (ofManager != null) {
      return "did you mean " + Text.quote(ofManager) + "?";
    }
    List<String> parts = List.of(property.key().split("\\.", -1));
    int end = startOfSetting(parts);
    String typed = String.join("-", parts.subList(end, parts.size()));
    String setting = SettingTable.nearest(typed);
    int start = end > 0 && Text.isNear(parts.get(0), "holdfast") ? 1 : 0;
    if (start == 0 && !Text.isNear(typed, setting)) {
      return "keys are %s<setting> or %s<name>.<setting>, and a comment starts with #"
          .formatted(Rule.DEFAULT_PREFIX, Rule.CACHE_PREFIX);
    }
    if (start < end
        && (Text.isNear(parts.get(start), "cache")
            || parts.get(start).equalsIgnoreCase("manager")
            || Text.isNear(parts.get(start), "default"))) {
      start++;
    }
    String cache = String.join(".", parts.subList(start, end));
    String prefix = cache.isEmpty() ? Rule.DEFAULT_PREFIX : Rule.CACHE_PREFIX + cache + ".";
    return "did you mean " + Text.quote(prefix + setting) + "?";
  }

  private static int startOfSetting(List<String> parts) {
    int size = parts.size();
    for (int start = Math.max(0, size - MOST_WORDS_IN_A_NAME); start < size; start++) {
      if (SettingTable.named(String.join("-", parts.subList(start, size))) != null) {
        return start;
      }
    }
    return size - 1;
  }
}
