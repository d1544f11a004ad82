package dev.holdfast.runtime;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import org.jspecify.annotations.Nullable;

/** Holdfast's one logger, {@code dev.holdfast}, and the way its messages name a cache. */
public final class Log {
  private static final Logger LOGGER = System.getLogger("dev.holdfast");

  private Log() {}

  /** Returns the message with the cache's name in front. */
  public static String about(String cacheName, String message) {
    return "Cache \"" + cacheName + "\": " + message;
  }

  /** Logs what no caller can be told. It never throws, since callers are often cleaning up. */
  public static void warn(String cacheName, String message, @Nullable Throwable cause) {
    try {
      LOGGER.log(Level.WARNING, about(cacheName, message), cause);
    } catch (RuntimeException | StackOverflowError | LinkageError e) {
      // A broken logger leaves nowhere to report to.
    }
  }
}
