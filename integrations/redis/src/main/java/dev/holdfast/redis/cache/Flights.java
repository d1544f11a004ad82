package dev.holdfast.redis.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.core.Core;
import dev.holdfast.redis.client.Name;
import dev.holdfast.runtime.Interrupts;
import dev.holdfast.runtime.Lifetime;
import dev.holdfast.store.Slot;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The loads that this node has in flight, so that its callers share them. A caller joins a load
 * only if both have the same {@link Guard}, which shows that no node has written the key in
 * between.
 */
final class Flights<V> {
  /**
   * How many ended loads of a key are remembered, for callers whose marker was already on its way.
   */
  private static final int REMEMBERED = 16;

  private final Lifetime lifetime;
  private final Core<Object, Object> claims;

  /** Keys that some caller is loading. */
  private final Map<Name, Interest<V>> interests = new ConcurrentHashMap<>();

  private static final class Interest<V> {
    /** Changes only inside compute. */
    int callers;

    private final List<Flight<V>> flights = new ArrayList<>(1);

    synchronized Flight<V> findOrAdd(Flight<V> own, long arrivedAt) {
      for (Flight<V> flight : flights) {
        if (flight.guard.equals(own.guard) && (!flight.ended || flight.endedAt - arrivedAt >= 0)) {
          return flight;
        }
      }
      if (flights.size() >= REMEMBERED) {
        flights.removeIf(flight -> flight.ended);
      }
      flights.add(own);
      return own;
    }
  }

  /** One load. Its leader has a claim on it until it ends, and the others wait for that claim. */
  static final class Flight<V> {
    final Guard guard;
    private final Thread leader = Thread.currentThread();
    private @Nullable Slot<Object, Object> claim;
    private volatile boolean answered;
    private volatile boolean ended;
    private long endedAt;

    /** Published by {@link #answered}. */
    @Nullable V value;

    @Nullable Throwable failure;
    private boolean interrupted;

    private Flight(Guard guard) {
      this.guard = guard;
    }

    void answer(@Nullable V loaded, @Nullable Throwable thrown) {
      value = loaded;
      failure = thrown;
      interrupted = thrown != null && Interrupts.caused(thrown);
      answered = true;
    }

    /** Returns whether it failed only because its leader, another thread, was interrupted. */
    boolean wasInterruptedElsewhere() {
      return interrupted && leader != Thread.currentThread();
    }

    /** Wakes the waiters. Ending twice is harmless. */
    void end() {
      if (!ended) {
        endedAt = System.nanoTime();
        ended = true;
        requireNonNull(claim).close();
      }
    }
  }

  record Share<V>(Flight<V> flight, boolean leads) {}

  Flights(Lifetime lifetime, Core<Object, Object> claims) {
    this.lifetime = lifetime;
    this.claims = claims;
  }

  /**
   * Called before asking Redis for a marker, so that a load which ends meanwhile is still found.
   */
  void enter(Name name) {
    interests.compute(
        name,
        (unused, existing) -> {
          Interest<V> interest = existing == null ? new Interest<>() : existing;
          interest.callers++;
          return interest;
        });
  }

  void leave(Name name) {
    interests.computeIfPresent(
        name, (unused, interest) -> --interest.callers == 0 ? null : interest);
  }

  /** Joins the load with that guard, unless it had ended when the caller arrived, or begins one. */
  Share<V> join(Name name, Guard guard, long arrivedAt) {
    Flight<V> own = new Flight<>(guard);
    own.claim = claims.store.tryClaim(own);
    Flight<V> joined = requireNonNull(interests.get(name)).findOrAdd(own, arrivedAt);
    if (joined != own) {
      own.end();
    }
    return new Share<>(joined, joined == own);
  }

  /** Waits for the load to end. Its leader's listeners need not, since they run before it can. */
  void await(Flight<V> flight) {
    if (!(flight.answered && flight.leader == Thread.currentThread())) {
      claims.awaitKey(flight);
    }
    if (!flight.answered) {
      lifetime.checkOpen(); // Only closing wakes a waiter early.
    }
  }
}
