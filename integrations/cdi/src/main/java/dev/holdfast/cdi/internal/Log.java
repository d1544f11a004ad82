package dev.holdfast.cdi.internal;

import org.jspecify.annotations.Nullable;

/** This jar's one logger. */
public final class Log {
  private static final System.Logger LOGGER = System.getLogger("dev.holdfast.cdi");

  private Log() {}

  static void warn(String message) {
    warn(message, null);
  }

  /** Logs a failure that no caller can be told of. */
  public static void warn(String message, @Nullable Throwable cause) {
    LOGGER.log(System.Logger.Level.WARNING, message, cause);
  }
}
