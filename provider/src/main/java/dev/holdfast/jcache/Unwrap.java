package dev.holdfast.jcache;

import dev.holdfast.settings.Settings;

/** The {@code unwrap} method of managers, caches, entries and events. */
public final class Unwrap {
  private Unwrap() {}

  public static <T> T as(Object self, Class<T> type) {
    if (!type.isInstance(self)) {
      throw new IllegalArgumentException(
          "Cannot unwrap "
              + self.getClass().getName()
              + " to "
              + type.getName()
              + (Settings.isOfAnotherProvider(type.getName())
                  ? ", which is another provider's; use HoldfastCache or HoldfastConfiguration"
                  : ""));
    }
    return type.cast(self);
  }
}
