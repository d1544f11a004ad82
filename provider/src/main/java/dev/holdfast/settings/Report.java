package dev.holdfast.settings;

import dev.holdfast.HoldfastConfiguration;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Locale;
import java.util.StringJoiner;
import javax.cache.configuration.Factory;
import org.jspecify.annotations.Nullable;

/** Tells the log what became of the settings. */
final class Report {
  private static final System.Logger LOG = System.getLogger("dev.holdfast.settings");

  private Report() {}

  static void warn(String message) {
    LOG.log(Level.WARNING, message);
  }

  static void warn(String cacheName, String message) {
    warn(about(cacheName, message));
  }

  /** Logs a cache's bound, how it stores, and whatever else is not at its default. */
  static void describe(String cacheName, HoldfastConfiguration<?, ?> made, long budget) {
    if (!LOG.isLoggable(Level.INFO)) {
      return;
    }

    StringJoiner line = new StringJoiner(", ");
    for (Setting setting : SettingTable.ROWS) {
      if (setting.name().equals("max-memory") && made.getMaxMemory() != 0) {
        line.add("max-memory=" + Bytes.textOf(made.getMaxMemory()));
      } else if (setting.name().matches("off-heap|disk")
          && setting.getter().apply(made) instanceof Long bytes
          && bytes != 0) {
        line.add(setting.name() + "=" + Bytes.textOf(bytes));
      } else if (setting.name().equals("max-size")
          && budget == 0
          && made.isUnboundedByDefault()
          && Placement.hasTier(made)) {
        line.add("no copies on the heap");
      } else if (setting.name().equals("max-size")
          && made.getMaxSize() + made.getMaxMemory() == 0) {
        line.add(
            budget == 0
                ? "max-size=unlimited"
                : "a share of the manager's " + Bytes.textOf(budget));
      } else if (setting.name().equals("store-by-value") || !setting.isAtDefault(made)) {
        line.add(setting.name() + "=" + textOf(setting.getter().apply(made)));
      }
    }
    if (SettingTable.hasOwnExpiryPolicy(made) && ExpirySetting.of(made) == null) {
      line.add("an expiry policy from code");
    }
    LOG.log(Level.INFO, about(cacheName, line.toString()));
  }

  static String about(String cacheName, String message) {
    return "Cache \"" + cacheName + "\": " + message;
  }

  private static String textOf(@Nullable Object value) {
    if (value instanceof Duration duration) {
      return Values.textOf(duration);
    }
    if (value instanceof Class<?> type) {
      return type.getTypeName();
    }
    if (value instanceof FixedExpiryPolicy fixed) {
      return fixed.toString();
    }
    if (value instanceof Factory<?> factory) {
      return factory instanceof NamedFactory<?> named ? named.named().getName() : "(from code)";
    }
    return value instanceof Enum<?> constant
        ? constant.name().toLowerCase(Locale.ROOT)
        : Text.shorten(String.valueOf(value));
  }
}
