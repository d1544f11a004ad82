package dev.holdfast.settings;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads keys that are spelt as environment variables, such as {@code HOLDFAST_DEFAULT_MAX_SIZE}.
 * Others use the prefix too, so a variable that names no setting is never an error.
 */
final class Variables {
  static final String PREFIX = "HOLDFAST_";

  /** What Kubernetes and Docker set for a service whose name starts with "holdfast". */
  private static final Pattern OF_A_SERVICE =
      Pattern.compile(".*_(?:SERVICE_HOST|SERVICE_PORT(?:_.*)?|PORT(?:_\\d++_.*)?)");

  private static final Pattern UNSPELT = Pattern.compile("[^\\p{L}\\p{N}]");

  private Variables() {}

  /** Returns the settings among the variables. An empty variable counts as unset. */
  static List<Property> allIn(Map<String, String> variables) {
    List<Property> found = new ArrayList<>();
    new TreeMap<>(variables)
        .forEach(
            (name, value) -> {
              String key =
                  name.startsWith(PREFIX)
                          && !value.isBlank()
                          && !OF_A_SERVICE.matcher(name).matches()
                      ? keyOf(name)
                      : null;
              if (key != null) {
                found.add(new Property(key, value, "the variable " + name, /* loose= */ true));
              }
            });
    return found;
  }

  /** Returns what is left of a name in a variable: its letters and digits, in capitals. */
  static String spelling(String name) {
    return UNSPELT.matcher(name.toUpperCase(Locale.ROOT)).replaceAll("");
  }

  private static @Nullable String keyOf(String variable) {
    String rest = variable.substring(PREFIX.length());
    String[] scopeAndRest = rest.split("_", 2);
    String tail = scopeAndRest.length == 2 ? scopeAndRest[1] : "";
    String key =
        switch (scopeAndRest[0]) {
          case "DEFAULT" -> join(Rule.DEFAULT_PREFIX, tail, SettingTable.NAMES);
          case "FALLBACK" -> join(Rule.FALLBACK_PREFIX, tail, SettingTable.NAMES);
          case "MANAGER" -> join(ManagerSettings.PREFIX, tail, ManagerSettings.NAMES);
          case "CACHE" -> ofCache(tail);
          default -> null;
        };
    if (key == null && isNearMiss(variable, scopeAndRest[0])) {
      Report.warn(
          "The variable %s is no setting by itself; those are spelt as HOLDFAST_DEFAULT_MAX_SIZE and HOLDFAST_CACHE_BOOKS_MAX_SIZE are"
              .formatted(Text.shorten(variable)));
    }
    return key;
  }

  private static boolean isNearMiss(String variable, String scope) {
    return List.of("DEFAULT", "MANAGER", "CACHE").contains(scope) || ofCache(variable) != null;
  }

  private static @Nullable String ofCache(String nameAndSetting) {
    for (int end = nameAndSetting.indexOf('_', 1);
        end > 0;
        end = nameAndSetting.indexOf('_', end + 1)) {
      String prefix = Rule.CACHE_PREFIX + nameAndSetting.substring(0, end) + ".";
      String key = join(prefix, nameAndSetting.substring(end), SettingTable.NAMES);
      if (key != null) {
        return key;
      }
    }
    return null;
  }

  private static @Nullable String join(String prefix, String spelt, List<String> settings) {
    String wanted = spelling(spelt);
    return settings.stream()
        .filter(setting -> spelling(setting).equals(wanted))
        .map(setting -> prefix + setting)
        .findAny()
        .orElse(null);
  }
}
