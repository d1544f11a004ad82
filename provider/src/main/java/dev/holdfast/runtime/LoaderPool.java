package dev.holdfast.runtime;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What the caches of one manager share for their {@link BackgroundLoads}: the {@link Turns}, and a
 * thread for each. Threads start on demand, and end when idle or when the last cache that has used
 * them closes.
 */
public final class LoaderPool {
  private static final long IDLE_SECONDS = 5;

  final Turns turns;

  /** The threads, of this pool or an executor of the user's, that are in a background load. */
  final Set<Thread> loading = ConcurrentHashMap.newKeySet();

  private final ClassLoader contextLoader;

  // Guarded by this.
  private final Set<BackgroundLoads> users = new HashSet<>();
  private final List<Thread> threads = new ArrayList<>();
  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private int serving;
  private int idle;

  public LoaderPool(int limit, ClassLoader contextLoader) {
    this.turns = new Turns(limit);
    this.contextLoader = contextLoader;
  }

  /** Runs a task that has a turn and does not throw. */
  synchronized void execute(BackgroundLoads user, Runnable task) {
    // A thread without a turn is about to come back, so it need not be replaced.
    if (tasks.size() >= idle && serving < turns.threadsNeeded()) {
      threads.removeIf(thread -> !thread.isAlive());
      Thread loader = Threads.create("holdfast-loader", this::serve, this, contextLoader);
      loader.start();
      threads.add(loader);
      serving++;
    }
    if (!user.isClosed()) {
      users.add(user);
    }
    tasks.add(task);
    notify();
  }

  private void serve() {
    while (runNext()) {
      Thread.interrupted(); // One task's interrupt is not the next one's.
    }
  }

  /** A method of its own, so that an idle thread keeps nothing of its last task. */
  private boolean runNext() {
    Runnable task = take();
    if (task != null) {
      task.run();
    }
    return task != null;
  }

  private synchronized @Nullable Runnable take() {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(IDLE_SECONDS);
    idle++;
    try {
      while (tasks.isEmpty() && !users.isEmpty() && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      // An idle thread that is interrupted may as well end.
    }
    idle--;
    serving -= tasks.isEmpty() ? 1 : 0;
    return tasks.poll();
  }

  /** Forgets a cache that has closed. */
  synchronized void leave(BackgroundLoads user) {
    if (users.remove(user) && users.isEmpty()) {
      notifyAll();
    }
  }

  /** Returns the threads that are ending, since no open cache has used them. */
  synchronized List<Thread> endingThreads() {
    return users.isEmpty()
        ? threads.stream().filter(thread -> !loading.contains(thread)).toList()
        : List.of();
  }
}
