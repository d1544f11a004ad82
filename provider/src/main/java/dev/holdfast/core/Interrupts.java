package dev.holdfast.core;

/** Keeps an interrupt from being lost with the exception that carried it. */
public final class Interrupts {
  private Interrupts() {}

  /** Restores the flag if user code ended with an interrupt that is being wrapped or logged. */
  public static void keep(Throwable failure) {
    if (failure instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
  }
}
