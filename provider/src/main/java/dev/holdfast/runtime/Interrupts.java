package dev.holdfast.runtime;

import java.io.InterruptedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.util.Locale;

/** Recognises an interrupt in what user code throws. */
public final class Interrupts {
  /** A chain of causes can be a ring. */
  private static final int MAX_CAUSES = 32;

  private Interrupts() {}

  /** Restores the flag if user code ended with an interrupt that is being wrapped or logged. */
  public static void keep(Throwable failure) {
    if (failure instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns whether code that has just failed on this thread did so for being interrupted. */
  public static boolean caused(Throwable failure) {
    if (failure instanceof Error) {
      return false;
    }
    Throwable cause = failure;
    for (int left = MAX_CAUSES; cause != null && left > 0; left--) {
      if (isInterrupt(cause)) {
        return true;
      }
      cause = cause.getCause();
    }
    return Thread.currentThread().isInterrupted();
  }

  /** HTTP clients use {@link InterruptedIOException} and its subclasses for timeouts too. */
  private static boolean isInterrupt(Throwable failure) {
    return failure instanceof InterruptedException
        || failure instanceof ClosedByInterruptException
        || (failure.getClass() == InterruptedIOException.class
            && !String.valueOf(failure.getMessage()).toLowerCase(Locale.ROOT).contains("time"));
  }
}
