package dev.holdfast.runtime;

import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;

/**
 * Counts the events and hooks that a cache's {@link Workers} have yet to finish, and bounds them by
 * making writers wait in line. A thread that the workers are waiting for is never held back.
 */
public final class Backlog implements Executor {
  private static final int FULL = 4096;

  /** Upkeep stops adding at this length, so that writers do not wait for it. */
  private static final int BUSY = FULL / 4;

  /** How often a thread that holds a key looks whether a worker has come to need it. */
  private static final long NAP = TimeUnit.MILLISECONDS.toNanos(1);

  /** Listeners may wait for other background threads, so those are held back only so long. */
  private static final long BACKGROUND_PATIENCE = TimeUnit.MILLISECONDS.toNanos(100);

  public final Workers workers;
  private final Lifetime lifetime;
  private final AtomicInteger length = new AtomicInteger();
  private final AtomicInteger waiting = new AtomicInteger();
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition room = lock.newCondition();

  public Backlog(Lifetime lifetime, Workers workers) {
    this.lifetime = lifetime;
    this.workers = workers;
  }

  /** Has a worker run the task, and counts it until then. It never waits. */
  @Override
  public void execute(Runnable task) {
    add();
    workers.execute(
        () -> {
          try {
            task.run();
          } finally {
            remove();
          }
        });
  }

  void add() {
    length.incrementAndGet();
  }

  void remove() {
    length.decrementAndGet();
    admitNext();
  }

  public boolean isBusy() {
    return length.get() >= BUSY;
  }

  public boolean isFull() {
    return length.get() >= FULL && !lifetime.isClosed();
  }

  /** Holds a writer back, before it has changed anything, while the backlog is full. */
  public void awaitRoom() {
    if (isFull()) {
      waitInLine();
      lifetime.checkOpen();
    }
  }

  private void waitInLine() {
    long slice = Nesting.isInside() ? NAP : Long.MAX_VALUE;
    waiting.incrementAndGet();
    lock.lock();
    try {
      for (long left = patience(); left > 0 && isFull() && mayWait(); left -= slice) {
        if (room.await(Math.min(left, slice), TimeUnit.NANOSECONDS)) {
          break; // The room is this thread's, even if a newcomer has taken it.
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw lifetime.failure("interrupted while waiting for listeners to catch up", e);
    } finally {
      lock.unlock();
      waiting.decrementAndGet();
      admitNext();
    }
  }

  /** Wakes the first in line if there is room, or the cache has closed. That one wakes the next. */
  public void admitNext() {
    if (waiting.get() > 0 && !isFull()) {
      lock.lock();
      try {
        room.signal();
      } finally {
        lock.unlock();
      }
    }
  }

  /** Holds back a writer whose change stands, so an interrupt only ends the wait. */
  void holdBackWhile(BooleanSupplier crowded) {
    for (long left = patience(); left > 0 && crowded.getAsBoolean(); left -= NAP) {
      if (lifetime.isClosed() || Thread.currentThread().isInterrupted() || !mayWait()) {
        return;
      }
      LockSupport.parkNanos(NAP);
    }
  }

  private long patience() {
    if (workers.isWorker()) {
      return 0;
    }
    return Threads.poolOf(Thread.currentThread()) == null ? Long.MAX_VALUE : BACKGROUND_PATIENCE;
  }

  private boolean mayWait() {
    return !Nesting.isInside() || !Waits.holdsUp(workers.otherThreads());
  }
}
