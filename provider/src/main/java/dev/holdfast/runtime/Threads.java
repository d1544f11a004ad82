package dev.holdfast.runtime;

import java.security.AccessController;
import java.security.PrivilegedAction;
import java.util.Collection;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Makes daemon threads that keep nothing of the caller's, and so pin no class loader. */
final class Threads {
  /** Until this release a new thread remembers the class loaders on its creator's stack. */
  private static final int FIRST_WITHOUT_ACCESS_CONTROL = 24;

  private static final class Own extends Thread {
    private final @Nullable Object pool;

    Own(String name, Runnable body, @Nullable Object pool) {
      super(null, body, name, 0, false);
      this.pool = pool;
    }
  }

  private Threads() {}

  /** Returns a thread that has not been started, and that {@link #poolOf} will know. */
  @SuppressWarnings("removal") // Only on the releases that need it.
  static Thread create(
      String name, Runnable body, @Nullable Object pool, @Nullable ClassLoader contextLoader) {
    PrivilegedAction<Thread> factory = () -> new Own(name, body, pool);
    Thread thread =
        Runtime.version().feature() < FIRST_WITHOUT_ACCESS_CONTROL
            ? AccessController.doPrivileged(factory)
            : factory.run();
    thread.setDaemon(true);
    thread.setContextClassLoader(contextLoader);
    return thread;
  }

  /** Returns the pool that the thread was made for, or null if it is the application's. */
  static @Nullable Object poolOf(Thread thread) {
    return thread instanceof Own own ? own.pool : null;
  }

  /**
   * Waits for the threads to end, this one aside, until a moment of {@link System#nanoTime};
   * returns whether they have. An interrupted caller waits too, and stays interrupted.
   */
  static boolean join(Collection<Thread> threads, long deadline) {
    boolean interrupted = Thread.interrupted();
    try {
      for (Thread thread : threads) {
        while (thread != Thread.currentThread() && thread.isAlive()) {
          long left = deadline - System.nanoTime();
          if (left <= 0) {
            return false;
          }
          try {
            TimeUnit.NANOSECONDS.timedJoin(thread, left);
          } catch (InterruptedException e) {
            interrupted = true;
          }
        }
      }
      return true;
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
