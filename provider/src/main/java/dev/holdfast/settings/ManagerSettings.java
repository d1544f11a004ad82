package dev.holdfast.settings;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The settings under {@code holdfast.manager.}, which belong to no one cache. */
record ManagerSettings(int maxBackgroundLoads) {
  private static final String PREFIX = "holdfast.manager.";
  private static final String MAX_BACKGROUND_LOADS = "max-background-loads";

  /** Below the usual size of a pool of database connections, so that requests still get one. */
  private static final int DEFAULT_BACKGROUND_LOADS = 8;

  static boolean covers(String key) {
    return key.equalsIgnoreCase(PREFIX + MAX_BACKGROUND_LOADS);
  }

  /** Returns the key that was probably meant by an unknown one, if that is a manager's. */
  static @Nullable String keyNear(String key) {
    return Text.isNear(key.substring(key.lastIndexOf('.') + 1), MAX_BACKGROUND_LOADS)
        ? PREFIX + MAX_BACKGROUND_LOADS
        : null;
  }

  /** Checks what every source says, and takes the first source that has a setting. */
  static ManagerSettings of(List<List<Property>> sources) {
    List<Integer> limits = new ArrayList<>();
    for (List<Property> source : sources) {
      List<Property> given = source.stream().filter(each -> covers(each.key())).toList();
      for (Property property : given) {
        limits.add(property.parse(ManagerSettings::limit));
        property.checkAgreesWith(given.get(0));
      }
    }
    return new ManagerSettings(limits.isEmpty() ? DEFAULT_BACKGROUND_LOADS : limits.get(0));
  }

  private static int limit(String text) {
    int limit = Values.count(text);
    if (limit < 1) {
      throw new BadValueException("give 1 or more");
    }
    return limit;
  }
}
