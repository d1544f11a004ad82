package dev.holdfast.features;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;

/** A call on a thread of its own, and the other ways in which these tests wait. */
final class Call<T> {
  private static final long PATIENCE_SECONDS = 30;

  private final FutureTask<T> task;
  private final Thread thread;

  private Call(Callable<T> body) {
    task = new FutureTask<>(body);
    thread = new Thread(task, "test-call");
    thread.setDaemon(true);
    thread.start();
  }

  static <T> Call<T> start(Callable<T> body) {
    return new Call<>(body);
  }

  static Call<Object> run(Runnable body) {
    return start(Executors.callable(body));
  }

  /** Starts a call that must block, and returns once it has. */
  static <T> Call<T> blocked(Callable<T> body) {
    Call<T> call = start(body);
    eventually("the call blocks", () -> call.task.isDone() || call.isParked());
    assertThat("the call has ended without blocking", call.task.isDone(), is(false));
    return call;
  }

  /** Runs the body on that many threads at once, each with its number, and waits for them all. */
  static void together(int threads, IntConsumer body) {
    CountDownLatch ready = new CountDownLatch(threads);
    List<Call<Object>> calls = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
      int number = i;
      calls.add(
          run(
              () -> {
                ready.countDown();
                await(ready);
                body.accept(number);
              }));
    }
    calls.forEach(Call::result);
  }

  private boolean isParked() {
    Thread.State state = thread.getState();
    return state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
  }

  void interrupt() {
    thread.interrupt();
  }

  T result() {
    try {
      return task.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException | InterruptedException | TimeoutException e) {
      throw new AssertionError("the call did not return", e);
    }
  }

  Throwable failure() {
    return failureOf(task);
  }

  static Throwable failureOf(Future<?> future) {
    return assertThrows(
            ExecutionException.class, () -> future.get(PATIENCE_SECONDS, TimeUnit.SECONDS))
        .getCause();
  }

  static void await(CountDownLatch latch) {
    try {
      assertThat("the latch opens", latch.await(PATIENCE_SECONDS, TimeUnit.SECONDS), is(true));
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** Polls for what offers no latch: a thread's state, or the end of background work. */
  static void eventually(String what, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS)) {
        throw new AssertionError("timed out waiting until " + what);
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }
  }

  /** Like {@link #eventually}, for what has to be garbage-collected first. */
  static void afterCollection(String what, BooleanSupplier condition) {
    eventually(
        what,
        () -> {
          System.gc();
          LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
          return condition.getAsBoolean();
        });
  }
}
