package dev.holdfast.runtime;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Counts the events and hooks that a cache's {@link Workers} have yet to finish, and bounds them by
 * making writers wait in line. Only a thread that holds nothing waits for as long as it takes.
 */
public final class Backlog implements Executor {
  private static final int FULL = 4096;

  /** Upkeep stops adding at this length, so that writers do not wait for it. */
  private static final int BUSY = FULL / 4;

  /**
   * How long a writer is held back if listeners might be waiting for it in ways that nobody sees.
   */
  private static final long PATIENCE = TimeUnit.MILLISECONDS.toNanos(100);

  public final Workers workers;
  private final Lifetime lifetime;
  private final AtomicInteger length = new AtomicInteger();

  /** The writers who wait, in order. Null until there has been one; guarded by itself. */
  private volatile @Nullable Set<Latch> line;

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

  /** Returns whether even writers that never wait must stop adding events. */
  public boolean isOverflowing() {
    return length.get() >= 2 * FULL;
  }

  private boolean isFull() {
    return length.get() >= FULL && !lifetime.isClosed();
  }

  /** Holds a writer back, before it has changed anything, while the backlog is full. */
  public void awaitRoom() {
    if (isFull()) {
      waitInLine();
      lifetime.checkOpen();
    }
  }

  /** A writer who is called has the room, even if a newcomer has taken it meanwhile. */
  private void waitInLine() {

    Latch called = new Latch(() -> null);
    Set<Latch> waiting = line();
    synchronized (waiting) {
      waiting.add(called);
    }
    try {
      if (isFull()) {
        holdBack(called);
      }
    } finally {
      synchronized (waiting) {
        waiting.remove(called);
      }
      admitNext();
    }
  }

  private synchronized Set<Latch> line() {
    if (line == null) {
      line = new LinkedHashSet<>();
    }
    return line;
  }

  /** Wakes the first in line if there is room, or the cache has closed. That one wakes the next. */
  public void admitNext() {
    Set<Latch> waiting = line;
    if (waiting != null && !isFull()) {
      Latch first;
      synchronized (waiting) {
        first = waiting.isEmpty() ? null : waiting.iterator().next();
      }
      if (first != null) {
        first.open();
      }
    }
  }

  /** Holds back a writer that has changed nothing yet, until the latch opens. */
  void holdBack(Latch room) {
    try {
      if (!lifetime.isClosed()) {
        room.await(patience());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw lifetime.failure("interrupted while waiting for listeners to catch up", e);
    }
    lifetime.checkOpen();
  }

  private long patience() {
    if (workers.isWorker() || (Nesting.isInside() && Waits.holdsUp(workers.otherThreads()))) {
      return 0;
    }
    boolean mayBeWaitedFor = Nesting.isInside() || Threads.poolOf(Thread.currentThread()) != null;
    return mayBeWaitedFor ? PATIENCE : Long.MAX_VALUE;
  }
}
