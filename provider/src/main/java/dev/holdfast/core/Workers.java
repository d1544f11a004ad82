package dev.holdfast.core;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One cache's threads for user code that runs in the background. There are none until there is
 * work, and they end when idle.
 *
 * <p>One thread normally does everything. While tasks are queued behind it a second one watches,
 * and steps in if the queue has stopped moving; then a third watches, and so on. A blocked task
 * therefore delays the others by a moment, and quick tasks never breed threads.
 *
 * <p>Nothing is ever dropped. The backlog is bounded by making writers wait.
 */
public final class Workers implements Executor {
  private static final int MAX_THREADS = 256;

  /** One to take tasks and one to watch. More would take turns and never be idle for long. */
  private static final int MAX_IDLE = 2;

  private static final int MAX_BACKLOG = 4096;
  private static final long STALL = TimeUnit.MILLISECONDS.toNanos(10);
  private static final long IDLE = TimeUnit.SECONDS.toNanos(5);
  private static final long WRITERS_NAP = TimeUnit.MICROSECONDS.toNanos(200);

  /** Two caches' listeners may write to each other, so a worker waits only so many naps. */
  private static final int FOREIGN_WORKERS_NAPS = 500;

  private static final long CLOSING_STEP_MILLIS = 1000;
  private static final int CLOSING_STEPS = 10;

  private final String cacheName;
  private final ClassLoader contextLoader;
  private final AtomicInteger backlog = new AtomicInteger();

  /** Guards all that follows. */
  private final ReentrantLock lock = new ReentrantLock();

  private final Condition wanted = lock.newCondition();
  private final Condition neverSignalled = lock.newCondition();
  private final Queue<Runnable> tasks = new ArrayDeque<>(1);
  private final List<Thread> threads = new ArrayList<>();
  private int serving;
  private int running;
  private boolean watched;
  private volatile long taken;
  private volatile boolean closed;
  private volatile boolean abandoned;

  private final class Worker extends Thread {
    Worker() {
      super(null, null, "holdfast-worker-" + cacheName, 0, false);
    }

    Workers pool() {
      return Workers.this;
    }

    @Override
    public void run() {
      for (Runnable task = take(false); task != null; task = take(true)) {
        try {
          task.run();
        } catch (Throwable e) {
          Log.warn(cacheName, "a background task failed", e);
        }
        backlog.decrementAndGet();
      }
    }
  }

  public Workers(String cacheName, ClassLoader contextLoader) {
    this.cacheName = cacheName;
    this.contextLoader = contextLoader;
  }

  boolean isWorker(Thread thread) {
    return thread instanceof Worker worker && worker.pool() == this;
  }

  @Override
  public void execute(Runnable task) {
    lock.lock();
    try {
      tasks.add(task);
      backlog.incrementAndGet();
      summon();
    } finally {
      lock.unlock();
    }
  }

  /** Sees to it that some thread will take or watch the queued tasks. */
  private void summon() {
    if (running > 0 && watched) {
      return;
    }
    if (serving > running) {
      wanted.signal();
    } else if (serving < MAX_THREADS) {
      threads.removeIf(thread -> !thread.isAlive());
      threads.add(Threads.start(Worker::new, contextLoader));
      serving++;
    }
  }

  /** Returns this worker's next task, or null when it should end. */
  private @Nullable Runnable take(boolean finishedOne) {
    lock.lock();
    try {
      running -= finishedOne ? 1 : 0;
      boolean mayTake = finishedOne;
      while (tasks.isEmpty() || !(mayTake || running == 0)) {
        mayTake = false;
        if (!tasks.isEmpty() && !watched) {
          mayTake = watchForStall();
        } else if ((isSurplus() || !await(wanted, IDLE))
            && (tasks.isEmpty() || (watched && running > 0))) {
          serving--;
          return null;
        }
      }
      Thread.interrupted(); // One task's interrupt is not the next one's.
      running++;
      noteProgress();
      Runnable task = tasks.remove();
      if (!tasks.isEmpty()) {
        summon();
      }
      return task;
    } finally {
      lock.unlock();
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Written under the lock alone.
  private void noteProgress() {
    taken++;
  }

  private boolean isSurplus() {
    return closed || serving - running > MAX_IDLE;
  }

  private boolean watchForStall() {
    long before = taken;
    watched = true;
    await(neverSignalled, STALL);
    watched = false;
    return taken == before;
  }

  /** Returns false if the time ran out. */
  @SuppressWarnings("WaitNotInLoop") // Each caller looks again at what it waited for.
  private static boolean await(Condition condition, long nanos) {
    try {
      return condition.awaitNanos(nanos) > 0;
    } catch (InterruptedException e) {
      return true;
    }
  }

  /** Counts work that is queued elsewhere, in a lane, into the backlog or out of it. */
  void addToBacklog(int change) {
    backlog.addAndGet(change);
  }

  /** Returns whether optional work, such as a refresh, can be queued without slowing writers. */
  public boolean hasRoomToSpare() {
    return backlog.get() < MAX_BACKLOG / 2;
  }

  /** Holds a writer back, before it has changed anything, while the backlog is full. */
  public void awaitRoom(Owner<?, ?> owner) {
    if (backlog.get() >= MAX_BACKLOG && !holdBack(() -> backlog.get() >= MAX_BACKLOG)) {
      throw owner.failure(
          "interrupted while waiting for listeners to catch up", new InterruptedException());
    }
  }

  /** Waits while it is crowded, unless the workers need this thread; false if interrupted. */
  boolean holdBack(BooleanSupplier crowded) {
    Thread self = Thread.currentThread();
    long naps = self instanceof Worker ? FOREIGN_WORKERS_NAPS : Long.MAX_VALUE;
    for (; naps > 0 && crowded.getAsBoolean() && !closed; naps--) {
      if (isWorker(self) || Waits.holdsUp(this::isWorker)) {
        break;
      }
      if (self.isInterrupted()) {
        return false;
      }
      LockSupport.parkNanos(WRITERS_NAP);
    }
    return true;
  }

  /**
   * Lets the queued work finish and waits for the threads to end: for ten seconds while they make
   * progress, for one if they do not. Threads still running then are interrupted.
   */
  public void close() {
    lock.lock();
    try {
      closed = true;
      wanted.signalAll();
    } finally {
      lock.unlock();
    }
    for (int step = 0; step < CLOSING_STEPS; ) {
      List<Thread> others = otherThreads();
      if (others.isEmpty()) {
        return;
      }
      long before = taken;
      Threads.join(others.get(0), CLOSING_STEP_MILLIS);
      if (others.get(0).isAlive()) {
        step = taken == before ? CLOSING_STEPS : step + 1;
      }
    }
    Log.warn(
        cacheName,
        "closing interrupts a listener, loader or hook that is still running, and drops the events among "
            + backlog.get()
            + " unfinished tasks",
        null);
    abandoned = true;
    List<Thread> stuck = otherThreads();
    stuck.forEach(Thread::interrupt);
    stuck.forEach(thread -> Threads.join(thread, CLOSING_STEP_MILLIS / stuck.size() + 1));
  }

  /**
   * Returns whether {@link #close} has given up waiting, so that queued events should be skipped.
   */
  boolean isAbandoned() {
    return abandoned;
  }

  private List<Thread> otherThreads() {
    lock.lock();
    try {
      return threads.stream()
          .filter(thread -> thread.isAlive() && thread != Thread.currentThread())
          .toList();
    } finally {
      lock.unlock();
    }
  }
}
