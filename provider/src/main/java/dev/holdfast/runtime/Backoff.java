package dev.holdfast.runtime;

import java.util.concurrent.locks.LockSupport;

/** The wait for something that another thread holds for a few instructions. */
public final class Backoff {
  /** How often a waiter looks before it lets go of its core. */
  public static final int SPINS = 128;

  /** How often it looks, spinning and then yielding, before it sleeps. */
  public static final int BEFORE_NAPS = SPINS + 16;

  private static final long NAP_NANOS = 20_000;

  private Backoff() {}

  /** Spins, yields or naps, as the attempts so far suggest. */
  @SuppressWarnings("ThreadPriorityCheck") // The holder may be waiting for this very core.
  public static void pause(int attempt) {
    if (attempt < SPINS) {
      Thread.onSpinWait();
    } else if (attempt < BEFORE_NAPS) {
      Thread.yield();
    } else {
      nap();
    }
  }

  /** An interrupted thread would not park, and a virtual one would then keep its carrier. */
  private static void nap() {
    boolean interrupted = Thread.interrupted();
    LockSupport.parkNanos(NAP_NANOS);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
