package dev.holdfast.redis.testing;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.hamcrest.Matcher;

/**
 * Waits for what other processes do in their own time. The limit is only there to end a failure.
 */
public final class Await {
  public static final int PATIENCE_SECONDS = 90;

  private Await() {}

  /** Asks until the answer matches; a failure to answer counts as not yet. */
  public static <T> void eventually(Callable<T> question, Matcher<? super T> wanted) {
    long deadline = System.nanoTime() + SECONDS.toNanos(PATIENCE_SECONDS);
    while (true) {
      try {
        assertThat(question.call(), wanted);
        return;
      } catch (Exception | AssertionError e) {
        if (System.nanoTime() - deadline > 0) {
          throw new AssertionError("Still not so after " + PATIENCE_SECONDS + " s", e);
        }
        LockSupport.parkNanos(MILLISECONDS.toNanos(10));
      }
    }
  }

  public static void latch(CountDownLatch latch) {
    try {
      assertTrue(latch.await(PATIENCE_SECONDS, SECONDS), "the latch never opened");
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** Runs the work on a thread of its own. */
  public static <T> CompletableFuture<T> inThread(Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, task -> new Thread(task).start());
  }
}
