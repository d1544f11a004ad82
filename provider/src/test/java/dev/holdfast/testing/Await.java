package dev.holdfast.testing;

import java.lang.ref.Reference;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for what another thread will bring about. Only a failing test meets the time limit. */
public final class Await {
  public static final Duration LIMIT = Duration.ofSeconds(30);

  private static final long POLL_NANOS = 200_000;

  private Await() {}

  public static void until(String what, BooleanSupplier condition) {
    long started = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - started > LIMIT.toNanos()) {
        throw new AssertionError("Gave up waiting until " + what);
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
  }

  /** Repeats assertions until they hold, and fails as they do if they never come to. */
  public static void untilAsserted(Runnable assertions) {
    long started = System.nanoTime();
    while (true) {
      try {
        assertions.run();
        return;
      } catch (AssertionError e) {
        if (System.nanoTime() - started > LIMIT.toNanos()) {
          throw e;
        }
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
  }

  public static void untilCollected(String what, Reference<?> reference) {
    until(
        what + " is garbage-collected",
        () -> {
          System.gc();
          return reference.get() == null;
        });
  }
}
