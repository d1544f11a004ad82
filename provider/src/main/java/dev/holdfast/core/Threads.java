package dev.holdfast.core;

import java.security.AccessController;
import java.security.PrivilegedAction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Starts daemon threads that keep nothing of the caller's, and so pin no class loader. */
final class Threads {
  /** Until this release a new thread remembers the class loaders on its creator's stack. */
  private static final int FIRST_WITHOUT_ACCESS_CONTROL = 24;

  private Threads() {}

  @SuppressWarnings("removal") // Only on the releases that need it.
  static Thread start(Supplier<Thread> factory, @Nullable ClassLoader contextLoader) {
    Thread thread =
        Runtime.version().feature() < FIRST_WITHOUT_ACCESS_CONTROL
            ? AccessController.doPrivileged((PrivilegedAction<Thread>) factory::get)
            : factory.get();
    thread.setDaemon(true);
    thread.setContextClassLoader(contextLoader);
    thread.start();
    return thread;
  }

  /** Waits a while for a thread to end, even if the caller is interrupted, which it stays. */
  static void join(Thread thread, long millis) {
    boolean interrupted = Thread.interrupted();
    try {
      thread.join(millis);
    } catch (InterruptedException e) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
