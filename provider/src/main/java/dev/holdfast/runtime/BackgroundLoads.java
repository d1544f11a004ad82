package dev.holdfast.runtime;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Runs one cache's refreshes and {@code loadAll} calls, each in one of the manager's {@link Turns}.
 * The thread that asks for a load never waits.
 *
 * <p>By default a load waits for its turn in a line, and then gets a thread of the {@link
 * LoaderPool}. An executor of the user's gets it at once, on the asking thread, so that it can
 * carry that thread's context over; the load then waits on the executor's thread.
 */
public final class BackgroundLoads implements Shutdown.Work {
  private static final int MAX_WAITING_REFRESHES = 10_000;

  /** On an executor of the user's, each one that waits takes up a thread. */
  private static final int MAX_BLOCKED_REFRESHES = 64;

  /** A load in the background. Exactly one of its methods is called. */
  public interface Job {
    /** Loads. A load that goes on after this returns keeps its turn until the latch opens. */
    @Nullable Latch run();

    /** Hears that it will not run, and why, unless it is a refresh that found the line too long. */
    void drop(@Nullable Exception cause);
  }

  private final Lifetime lifetime;
  private final LoaderPool pool;
  private final @Nullable Executor executor;
  private final Workers workers;

  /** Guards the two sets. */
  private final ReentrantLock lock = new ReentrantLock();

  private final Condition ended = lock.newCondition();
  private final Set<Ticket> waiting = new HashSet<>();
  private final Set<Ticket> running = new HashSet<>();
  private final AtomicLong finished = new AtomicLong();

  /** Takes the user's executor, if there is one, and the workers that tell of dropped jobs. */
  public BackgroundLoads(
      Lifetime lifetime, LoaderPool pool, @Nullable Executor executor, Workers workers) {
    this.lifetime = lifetime;
    this.pool = pool;
    this.executor = executor;
    this.workers = workers;
  }

  /** Starts a load that the application has asked for. */
  public void load(Job job) {
    new Ticket(job, /* optional= */ false).submit();
  }

  /** Starts a load that a later read would ask for again. */
  public void refresh(Job job) {
    new Ticket(job, /* optional= */ true).submit();
  }

  boolean isClosed() {
    return lifetime.isClosed();
  }

  /** One job's way from the asking thread to its end. */
  private final class Ticket {
    private final Job job;
    private final boolean optional;

    /** A background load may wait for one that it asks for, which so cannot wait for its turn. */
    private final boolean nested = pool.loading.contains(Thread.currentThread());

    private final Runnable onTurn = this::takeTurn;
    private final CompletableFuture<Boolean> granted = new CompletableFuture<>();
    private @Nullable Thread thread;

    Ticket(Job job, boolean optional) {
      this.job = job;
      this.optional = optional;
    }

    void submit() {
      if (executor == null) {
        joinLine(MAX_WAITING_REFRESHES);
        return;
      }
      long asker = Thread.currentThread().getId();
      AtomicBoolean handedOver = new AtomicBoolean();
      try {
        executor.execute(
            () -> {
              if (!handedOver.get() && Thread.currentThread().getId() == asker) {
                run(); // The executor has made it the caller's own work.
              } else if (joinLine(MAX_BLOCKED_REFRESHES) && granted.join()) {
                runInTurn();
              }
            });
      } catch (RuntimeException refusal) {
        job.drop(refusal);
      } finally {
        handedOver.set(true);
      }
    }

    /** Returns false if the job has been dropped. */
    private boolean joinLine(int maxRefreshes) {
      change(() -> waiting.add(this));
      if (!optional) {
        pool.turns.require(onTurn, nested);
      } else if (!pool.turns.request(onTurn, maxRefreshes)) {
        change(() -> waiting.remove(this));
        job.drop(null);
        return false;
      }
      if (lifetime.isClosed()) {
        withdraw();
      }
      return true;
    }

    void withdraw() {
      if (pool.turns.withdraw(onTurn)) {
        granted.complete(false);
        giveUp(lifetime.closedFailure());
      }
    }

    private void giveUp(Exception cause) {
      change(() -> waiting.remove(this));
      if (!optional || !lifetime.isClosed()) {
        workers.executeUrgently(() -> job.drop(cause));
      }
    }

    private void takeTurn() {
      if (executor != null) {
        granted.complete(true);
        return;
      }
      try {
        pool.execute(BackgroundLoads.this, this::runInTurn);
      } catch (OutOfMemoryError noThread) {
        pool.turns.giveBack();
        change(() -> waiting.remove(this));
        job.drop(lifetime.failure("no thread could be started for a background load", noThread));
      }
    }

    private void runInTurn() {
      Latch end = run();
      if (end == null) {
        pool.turns.giveBack();
      } else {
        end.whenOpen(pool.turns::giveBack);
      }
    }

    private @Nullable Latch run() {
      Thread self = Thread.currentThread();
      boolean outermost = pool.loading.add(self);
      change(
          () -> {
            thread = self;
            waiting.remove(this);
            running.add(this);
          });
      try {
        return job.run();
      } catch (Throwable e) {
        Log.warn(lifetime.name, "a background task failed", e);
        return null;
      } finally {
        if (outermost) {
          pool.loading.remove(self);
        }
        finished.incrementAndGet();
        change(() -> running.remove(this));
      }
    }
  }

  private void change(Runnable toSets) {
    lock.lock();
    try {
      toSets.run();
      ended.signalAll();
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void stop() {
    List<Ticket> inLine = new ArrayList<>();
    change(() -> inLine.addAll(waiting));
    inLine.forEach(Ticket::withdraw);
    pool.leave(this);
  }

  @Override
  public boolean awaitEnd(long deadline) {
    boolean interrupted = Thread.interrupted();
    lock.lock();
    try {
      while (!waiting.isEmpty() || !otherThreads().isEmpty()) {
        try {
          if (ended.awaitNanos(deadline - System.nanoTime()) <= 0) {
            return false;
          }
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } finally {
      lock.unlock();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
    Threads.join(pool.endingThreads(), deadline);
    return true;
  }

  private List<Thread> otherThreads() {
    return running.stream()
        .map(ticket -> requireNonNull(ticket.thread))
        .filter(thread -> thread != Thread.currentThread())
        .toList();
  }

  @Override
  public long progress() {
    return finished.get();
  }

  /** Under the lock, so that a thread which has moved on to other work is not interrupted. */
  @Override
  public void abandon() {
    Log.warn(lifetime.name, "closing interrupts a background load that is still running", null);
    change(() -> otherThreads().forEach(Thread::interrupt));
  }
}
