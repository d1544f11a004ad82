package dev.holdfast.runtime;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Runs one cache's refreshes and {@code loadAll} calls, each in one of the manager's {@link Turns}.
 * The thread that asks for a load never waits.
 *
 * <p>By default a load waits for its turn in a line, and then gets a thread of the {@link
 * LoaderPool}. An executor of the user's gets it at once, on the asking thread, so that it can
 * carry that thread's context over. A {@code loadAll} then waits on the executor's thread. A
 * refresh does not, since that could take up the whole executor: a later read asks again.
 */
public final class BackgroundLoads implements Shutdown.Work {
  private static final int MAX_WAITING_REFRESHES = 10_000;

  /**
   * A load in the background. At most one of its methods is called, and of a loadAll's just one.
   */
  public interface Job {
    /** Loads. A load that goes on after this returns keeps its turn until the latch opens. */
    @Nullable Latch run();

    /** Hears that it will not run, and why, unless it is a refresh that found no turn. */
    void drop(@Nullable Exception cause);
  }

  private final Lifetime lifetime;
  private final LoaderPool pool;
  private final @Nullable Executor executor;
  private final Workers workers;

  /** Null until the first load. */
  private volatile @Nullable Tickets<Ticket> tickets;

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

  /** Returns, as a hint, whether a refresh is worth starting now. */
  public boolean hasRoomForRefresh() {
    Tickets<Ticket> open = tickets;
    if (executor != null && !pool.turns.hasSpare()) {
      return false;
    }
    return open == null
        || open.refreshCount < MAX_WAITING_REFRESHES
        || (executor != null && open.countRefreshes() < MAX_WAITING_REFRESHES);
  }

  /** Starts a load that a later read would ask for again. */
  public void refresh(Job job) {
    new Ticket(job, /* optional= */ true).submit();
  }

  boolean isClosed() {
    return lifetime.isClosed();
  }

  private synchronized Tickets<Ticket> tickets() {
    if (tickets == null) {
      tickets = new Tickets<>();
    }
    return tickets;
  }

  /** One job's way from the asking thread to its end. */
  private final class Ticket {
    private final Job job;
    private final boolean optional;
    private final Tickets<Ticket> books = tickets();
    private final Turns.Turn turn = new Turns.Turn(BackgroundLoads.this, this::onGrant);

    /** Tells a thread of the user's executor whether it has the turn, or has left the line. */
    private final CompletableFuture<Boolean> granted = new CompletableFuture<>();

    Ticket(Job job, boolean optional) {
      this.job = job;
      this.optional = optional;
    }

    void submit() {
      books.add(this, optional);
      try {
        if (executor != null) {
          executor.execute(this::runOnExecutor);
        } else if (optional) {
          pool.turns.request(turn);
        } else {
          pool.turns.require(turn);
        }
      } catch (RuntimeException refusal) {
        drop(refusal);
      }
      if (lifetime.isClosed()) {
        cancel(lifetime.closedFailure());
      }
    }

    private void runOnExecutor() {
      if (optional ? pool.turns.tryTake() : awaitTurn()) {
        runInTurn();
      } else if (optional) {
        drop(null);
      }
    }

    private boolean awaitTurn() {
      pool.turns.require(turn);
      try {
        if (!lifetime.isClosed()) {
          return granted.get();
        }
        cancel(lifetime.closedFailure());
      } catch (InterruptedException | ExecutionException e) {
        Interrupts.keep(e);
        cancel(lifetime.failure("interrupted while waiting for a turn to load", e));
      }
      return granted.join();
    }

    /**
     * Drops the job unless it has begun. A refresh is cancelled only by closing, and in silence.
     */
    void cancel(Exception cause) {
      if (pool.turns.withdraw(turn)) {
        granted.complete(false);
      }
      if (books.take(this) && !optional) {
        workers.executeUrgently(() -> job.drop(cause));
      }
    }

    private void drop(@Nullable Exception cause) {
      if (books.take(this)) {
        job.drop(cause);
      }
    }

    private void onGrant() {
      if (executor != null) {
        granted.complete(true);
        return;
      }
      try {
        pool.execute(BackgroundLoads.this, this::runInTurn);
      } catch (OutOfMemoryError noThread) {
        pool.turns.giveBack(turn);
        drop(lifetime.failure("no thread could be started for a background load", noThread));
      }
    }

    private void runInTurn() {
      Latch end = books.begin(this) ? run() : null;
      if (end == null || end.isOpen()) {
        pool.turns.giveBack(turn);
      } else {
        pool.turns.awaitFuture(turn);
        end.whenOpen(() -> pool.turns.giveBack(turn));
      }
    }

    private @Nullable Latch run() {
      boolean outermost = pool.loading.add(Thread.currentThread());
      Nesting.enter();
      try {
        return job.run();
      } catch (Throwable e) {
        Log.warn(lifetime.name, "a background task failed", e);
        return null;
      } finally {
        Nesting.exit();
        if (outermost) {
          pool.loading.remove(Thread.currentThread());
        }
        books.end(this);
      }
    }
  }

  @Override
  public void stop() {
    Tickets<Ticket> open = tickets;
    if (open != null) {
      RuntimeException closed = lifetime.closedFailure();
      open.waiting().forEach(ticket -> ticket.cancel(closed));
      pool.leave(this);
    }
  }

  @Override
  public boolean awaitEnd(long deadline) {
    Tickets<Ticket> open = tickets;
    if (open == null) {
      return true;
    }
    if (!open.awaitOthers(deadline)) {
      return false;
    }
    Threads.join(pool.endingThreads(), deadline);
    return true;
  }

  @Override
  public long progress() {
    Tickets<Ticket> open = tickets;
    return open == null ? 0 : open.finished;
  }

  @Override
  public void abandon() {
    Log.warn(lifetime.name, "closing interrupts a background load that is still running", null);
    tickets().interruptOthers();
  }
}
