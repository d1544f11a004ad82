package dev.holdfast.runtime;

import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Logs a failure that may come with every call: a few times a minute, and counts the rest. */
public final class RepeatedWarning {
  private static final int PER_MINUTE = 3;
  private static final long MINUTE = TimeUnit.MINUTES.toNanos(1);

  private final String cacheName;
  private final LongSupplier nanoTime;

  // Guarded by this.
  private long minuteBegan;
  private int logged;
  private long skipped;

  public RepeatedWarning(String cacheName) {
    this(cacheName, System::nanoTime);
  }

  RepeatedWarning(String cacheName, LongSupplier nanoTime) {
    this.cacheName = cacheName;
    this.nanoTime = nanoTime;
  }

  public void log(String message, @Nullable Throwable cause) {
    String note = admit(nanoTime.getAsLong());
    if (note != null) {
      Log.warn(cacheName, message + note, cause);
    }
  }

  /** Returns what to add to the message, or null if it is not to be logged. */
  private synchronized @Nullable String admit(long now) {
    if (logged == 0 || now - minuteBegan >= MINUTE) {
      minuteBegan = now;
      logged = 0;
    }
    if (logged == PER_MINUTE) {
      skipped++;
      return null;
    }
    logged++;
    long unlogged = skipped;
    skipped = 0;
    if (logged == PER_MINUTE) {
      return " (for up to a minute, further failures are only counted)";
    }
    return unlogged == 0 ? "" : " (" + unlogged + " failures before this one were not logged)";
  }
}
