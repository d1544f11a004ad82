package dev.holdfast.runtime;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The limit on how many background loads the caches of one manager run at once. Loads that were
 * asked for go before refreshes, and within each kind the caches take turns.
 *
 * <p>Two rules keep the line from deadlocking. User code that runs inside a cache may wait for the
 * load that it asks for, while the turns wait for it; so it <em>lends</em> its place to one such
 * load at a time. And a refresh that is waiting for a future, which may need any thread, holds up
 * only other refreshes.
 */
final class Turns {
  private static final int MAX_LOANS = 256;

  private final int limit;

  // Guarded by this.
  private final Line<Turn> required = new Line<>();
  private final Line<Turn> optional = new Line<>();
  private final Set<Lender> lenders = new HashSet<>();
  private int onThreads;
  private int onFutures;

  /** Whether a refresh could have a turn. Readers take it as a hint, without the monitor. */
  private volatile boolean spare = true;

  /** A call of user code that is in progress. */
  private record Lender(Thread thread, int depth) {}

  /** One load's place in the line, and then its turn. It is made on the thread that asks. */
  static final class Turn {
    private final Object cache;
    private final Runnable onGrant;
    private final @Nullable Lender lender;
    private boolean lent;
    private boolean onFuture;

    /** Takes what passes the turn on, quickly, once it is granted. */
    Turn(Object cache, Runnable onGrant) {
      this.cache = cache;
      this.onGrant = onGrant;
      this.lender = Nesting.isInside() ? new Lender(Thread.currentThread(), Nesting.depth()) : null;
    }
  }

  Turns(int limit) {
    this.limit = limit;
  }

  boolean hasSpare() {
    return spare;
  }

  /** Returns how many threads the loads that have a turn need. */
  synchronized int threadsNeeded() {
    return onThreads + lenders.size();
  }

  /** Grants the turn, now or later, to a load that the application has asked for. */
  void require(Turn turn) {
    change(
        granted -> {
          if (onThreads >= limit && tryLend(turn)) {
            granted.add(turn);
          } else {
            required.add(turn.cache, turn);
          }
        });
  }

  /** Grants the turn, now or later, to a refresh. */
  void request(Turn turn) {
    change(granted -> optional.add(turn.cache, turn));
  }

  /** Takes a turn for a refresh, if there is one to spare, for the caller to give back. */
  synchronized boolean tryTake() {
    if (!spare) {
      return false;
    }
    onThreads++;
    spare = onThreads + onFutures < limit;
    return true;
  }

  /** Takes a turn out of the line; returns false if it has been granted. */
  synchronized boolean withdraw(Turn turn) {
    return required.remove(turn.cache, turn) || optional.remove(turn.cache, turn);
  }

  /** Hears that a refresh has left its thread, and goes on until a future completes. */
  void awaitFuture(Turn turn) {
    change(
        granted -> {
          turn.onFuture = true;
          onThreads--;
          onFutures++;
        });
  }

  void giveBack(Turn turn) {
    change(
        granted -> {
          if (turn.lent) {
            lenders.remove(turn.lender);
            required.stream()
                .filter(next -> next.lender != null && !lenders.contains(next.lender))
                .findFirst()
                .filter(next -> tryLend(next) && required.remove(next.cache, next))
                .ifPresent(granted::add);
          } else if (turn.onFuture) {
            onFutures--;
          } else {
            onThreads--;
          }
        });
  }

  private boolean tryLend(Turn turn) {
    turn.lent = turn.lender != null && lenders.size() < MAX_LOANS && lenders.add(turn.lender);
    return turn.lent;
  }

  /** Makes a change, and then grants all the turns that there is room for. */
  private void change(Consumer<List<Turn>> change) {
    List<Turn> granted = new ArrayList<>(1);
    synchronized (this) {
      change.accept(granted);
      grant(required, limit, granted);
      grant(optional, limit - onFutures, granted);
      spare = onThreads + onFutures < limit;
    }
    granted.forEach(turn -> turn.onGrant.run());
  }

  private void grant(Line<Turn> line, int room, List<Turn> granted) {
    while (onThreads < room) {
      Turn next = line.poll();
      if (next == null) {
        return;
      }
      granted.add(next);
      onThreads++;
    }
  }
}
