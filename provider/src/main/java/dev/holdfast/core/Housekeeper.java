package dev.holdfast.core;

import static java.util.Objects.requireNonNull;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The one thread that all caches share. It moves the coarse {@link Clock} and drives each cache's
 * {@link Upkeep}, and runs no listener or hook, so nothing can block it. It starts with the first
 * cache that needs it and ends when the last of them closes.
 */
final class Housekeeper {
  private static final long PERIOD = TimeUnit.MILLISECONDS.toNanos(200);
  private static final Object LOCK = new Object();

  /** Changed under {@link #LOCK}, like {@link #thread} and the clock. */
  private static final Set<Upkeep> CLIENTS = ConcurrentHashMap.newKeySet();

  private static @Nullable Thread thread;

  private Housekeeper() {}

  static void add(Upkeep client) {
    synchronized (LOCK) {
      if (thread == null) {
        thread =
            Threads.start(
                () -> new Thread(null, Housekeeper::run, "holdfast-housekeeper", 0, false), null);
      }
      CLIENTS.add(client);
    }
  }

  static void remove(Upkeep client) {
    Thread ending;
    synchronized (LOCK) {
      if (!CLIENTS.remove(client) || !CLIENTS.isEmpty()) {
        return;
      }
      ending = requireNonNull(thread);
      thread = null;
      Clock.stopTicking();
    }
    LockSupport.unpark(ending);
    Threads.join(ending, TimeUnit.SECONDS.toMillis(1));
  }

  private static void run() {
    while (tick()) {
      try {
        if (!workOnce()) {
          Thread.interrupted(); // Only closing ends this thread, and a set flag would end the nap.
          LockSupport.parkNanos(PERIOD);
        }
      } catch (OutOfMemoryError e) {
        LockSupport.parkNanos(PERIOD); // The clock must go on.
      }
    }
  }

  /** A method of its own, so that no local variable keeps a closed cache alive during the nap. */
  private static boolean workOnce() {
    boolean more = false;
    for (Upkeep client : CLIENTS) {
      more |= client.work();
    }
    return more;
  }

  private static boolean tick() {
    synchronized (LOCK) {
      boolean current = thread == Thread.currentThread();
      if (current) {
        Clock.tick();
      }
      return current;
    }
  }
}
