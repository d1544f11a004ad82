package dev.holdfast.testing;

import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;

/** A call on a thread of its own, which a test can watch, interrupt and join. */
public final class Task<T> {
  /** Small, so that a test overflows it quickly. */
  private static final long STACK_BYTES = 256 << 10;

  private final Thread thread;
  private volatile T result;
  private volatile Throwable thrown;
  private volatile boolean endedInterrupted;

  private Task(Callable<T> call) {
    thread = new Thread(null, () -> run(call), "test-task", STACK_BYTES);
    thread.setDaemon(true);
  }

  public static <T> Task<T> start(Callable<T> call) {
    Task<T> task = new Task<>(call);
    task.thread.start();
    return task;
  }

  private void run(Callable<T> call) {
    try {
      result = call.call();
    } catch (Throwable e) {
      thrown = e;
    }
    endedInterrupted = Thread.currentThread().isInterrupted();
  }

  public boolean isDone() {
    return !thread.isAlive();
  }

  /** Returns whether the thread is parked at all, if only for a nap. */
  public boolean isParked() {
    Thread.State state = thread.getState();
    return state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
  }

  /** Returns once the call has ended or is waiting for another thread to wake it. */
  public Task<T> settle() {
    Await.until(
        "a call waits or ends",
        () ->
            isDone()
                || thread.getState() == Thread.State.WAITING
                || (isParked() && LockSupport.getBlocker(thread) != null));
    return this;
  }

  public void interrupt() {
    thread.interrupt();
  }

  /** Waits for the end, and returns what the call threw, or null. */
  public Throwable thrown() {
    try {
      thread.join(Await.LIMIT.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (thread.isAlive()) {
      AssertionError hang = new AssertionError("A call hangs here");
      hang.setStackTrace(thread.getStackTrace());
      throw hang;
    }
    return thrown;
  }

  /** Waits for the end, and returns the result of a call that must not fail. */
  public T get() {
    if (thrown() != null) {
      throw new AssertionError("A call failed on its own thread", thrown);
    }
    return result;
  }

  /** Waits for the end, and returns whether the thread's interrupt flag was set then. */
  public boolean endedInterrupted() {
    thrown();
    return endedInterrupted;
  }
}
