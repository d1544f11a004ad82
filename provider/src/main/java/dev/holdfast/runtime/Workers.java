package dev.holdfast.runtime;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One cache's threads for listeners, hooks and callbacks. There are none until there is work, and
 * they end when idle. Nothing is ever dropped; the {@link Backlog} bounds the queue.
 *
 * <p>One thread normally does everything. While tasks are queued behind it a second one watches,
 * and steps in if the queue has stopped moving; then a third watches, and so on. A blocked task
 * therefore delays the others by a moment, and quick tasks never breed threads.
 */
public final class Workers implements Executor, Shutdown.Work {
  private static final int MAX_THREADS = 256;

  /** Further threads for urgent tasks only, since blocked listeners may be waiting for those. */
  private static final int RESERVE = 64;

  /** One to take tasks and one to watch. More would take turns and never be idle for long. */
  private static final int MAX_IDLE = 2;

  /** Beyond this many idle workers in all caches, one that has nothing to do ends at once. */
  private static final int MAX_IDLE_IN_ALL = 64;

  private static final AtomicInteger IDLE_IN_ALL = new AtomicInteger();

  private static final long STALL = TimeUnit.MILLISECONDS.toNanos(10);
  private static final long IDLE = TimeUnit.SECONDS.toNanos(5);

  private final Lifetime lifetime;
  private final ClassLoader contextLoader;

  /** Guards all that follows. */
  private final ReentrantLock lock = new ReentrantLock();

  private final Condition wanted = lock.newCondition();
  private final Condition neverSignalled = lock.newCondition();
  private final Queue<Runnable> urgent = new ArrayDeque<>(0);
  private final Queue<Runnable> ordinary = new ArrayDeque<>(0);
  private final List<Thread> threads = new ArrayList<>();
  private int serving;
  private int running;
  private boolean watched;
  private volatile long taken;
  private volatile boolean abandoned;

  public Workers(Lifetime lifetime, ClassLoader contextLoader) {
    this.lifetime = lifetime;
    this.contextLoader = contextLoader;
  }

  /** Returns whether this thread is one of these. */
  public boolean isWorker() {
    return Threads.poolOf(Thread.currentThread()) == this;
  }

  @Override
  public void execute(Runnable task) {
    enqueue(ordinary, task);
  }

  /** Runs a task that a caller's future waits for, ahead of events and hooks. */
  public void executeUrgently(Runnable task) {
    enqueue(urgent, task);
  }

  private void enqueue(Queue<Runnable> queue, Runnable task) {
    lock.lock();
    try {
      queue.add(task);
      if (hasTasks()) {
        summon();
      }
    } finally {
      lock.unlock();
    }
  }

  private boolean hasTasks() {
    return !urgent.isEmpty() || (!ordinary.isEmpty() && running < MAX_THREADS);
  }

  /** Sees to it that some thread will take or watch the queued tasks. */
  private void summon() {
    if (running > 0 && watched) {
      return;
    }
    if (serving > running) {
      wanted.signal();
    } else if (serving < MAX_THREADS + RESERVE) {
      threads.removeIf(thread -> !thread.isAlive());
      Thread worker =
          Threads.create("holdfast-worker-" + lifetime.name, this::serve, this, contextLoader);
      worker.start();
      threads.add(worker);
      serving++;
    }
  }

  private void serve() {
    boolean served = false;
    while (runNext(served)) {
      served = true;
    }
  }

  /** A method of its own, so that an idle worker keeps nothing of its last task. */
  private boolean runNext(boolean finishedOne) {
    Runnable task = take(finishedOne);
    if (task == null) {
      return false;
    }
    try {
      task.run();
    } catch (Throwable e) {
      Log.warn(lifetime.name, "a background task failed", e);
    }
    return true;
  }

  /** Returns this worker's next task, or null when it should end. */
  private @Nullable Runnable take(boolean finishedOne) {
    lock.lock();
    try {
      running -= finishedOne ? 1 : 0;
      boolean mayTake = finishedOne;
      while (!hasTasks() || !(mayTake || running == 0)) {
        mayTake = false;
        if (hasTasks() && !watched) {
          mayTake = watchForStall();
        } else if ((isSurplus() || !idle()) && (!hasTasks() || (watched && running > 0))) {
          serving--;
          return null;
        }
      }
      Thread.interrupted(); // One task's interrupt is not the next one's.
      Runnable task = (urgent.isEmpty() ? ordinary : urgent).remove();
      running++;
      noteProgress();
      if (hasTasks()) {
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
    return lifetime.isClosed() || serving - running > MAX_IDLE;
  }

  /** Returns false if nobody has wanted this worker for a while, or too many are idle already. */
  private boolean idle() {
    try {
      return IDLE_IN_ALL.incrementAndGet() <= MAX_IDLE_IN_ALL && await(wanted, IDLE);
    } finally {
      IDLE_IN_ALL.decrementAndGet();
    }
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

  @Override
  public void stop() {
    lock.lock();
    try {
      wanted.signalAll();
    } finally {
      lock.unlock();
    }
  }

  @Override
  public boolean awaitEnd(long deadline) {
    for (List<Thread> others = otherThreads(); !others.isEmpty(); others = otherThreads()) {
      if (!Threads.join(others, deadline)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public long progress() {
    return taken;
  }

  @Override
  public void abandon() {
    Log.warn(
        lifetime.name,
        "closing interrupts a listener or hook that is still running, and drops the queued events",
        null);
    abandoned = true;
    otherThreads().forEach(Thread::interrupt);
  }

  /** Returns whether closing has given up waiting, so that queued events should be skipped. */
  public boolean isAbandoned() {
    return abandoned;
  }

  List<Thread> otherThreads() {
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
