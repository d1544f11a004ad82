package dev.holdfast.core;

import dev.holdfast.core.entry.Deadlines;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.table.Keys;
import dev.holdfast.runtime.Latch;
import dev.holdfast.runtime.Lifetime;
import dev.holdfast.runtime.Nesting;
import dev.holdfast.runtime.Waits;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides, for a caller who has missed a key, whether to load it or whose {@link Load} to share.
 */
public final class SharedLoads<K, V> {
  private final Lifetime lifetime;
  private final Keys<K> keys;
  private final Segments<K, V> segments;
  private final Deadlines deadlines;
  private final Releases<K, V> releases;
  private final LocalStore<K, V> store;
  private final Waits waits;
  private final Waits forLoads;

  SharedLoads(
      Lifetime lifetime, Keys<K> keys, LocalStore<K, V> store, Waits waits, Waits forLoads) {
    this.lifetime = lifetime;
    this.keys = keys;
    this.segments = store.segments;
    this.deadlines = store.deadlines;
    this.releases = store.releases;
    this.store = store;
    this.waits = waits;
    this.forLoads = forLoads;
  }

  /** Seats the caller, after waiting for the key's holder if it has one. */
  public Seat<K, V> join(K key, Seat.Want want) {
    Seat<K, V> seat = new Seat<>(key, keys.hash(key), want, Thread.currentThread());
    Latch seated = seatOrFollow(seat);
    if (seated != null) {
      try {
        waits.await(seated);
      } catch (Throwable e) {
        if (withdraw(seat)) {
          throw e;
        }
      }
      checkSeated(seat);
    }
    return seat;
  }

  /** Like {@link #join}, but returns null rather than wait. */
  public @Nullable Seat<K, V> tryJoin(K key, Seat.Want want) {
    Seat<K, V> seat = new Seat<>(key, keys.hash(key), want, Thread.currentThread());
    Nesting.checkStack();
    Segment<K, V> segment = segments.lock(seat.hash);
    try {
      return trySeat(segment, seat) == null ? seat : null;
    } finally {
      segment.unlock();
    }
  }

  /**
   * Like {@link #join} without a wait. What gives the seat, or throws, is passed to the action: at
   * once, or through the executor when the key's holder is done.
   */
  public void joinAsync(
      K key, Seat.Want want, Executor later, Consumer<Supplier<Seat<K, V>>> action) {
    Seat<K, V> seat = new Seat<>(key, keys.hash(key), want, null);
    Latch seated = seatOrFollow(seat);
    if (seated == null) {
      action.accept(() -> seat);
    } else {
      seated.whenOpen(() -> later.execute(() -> action.accept(() -> checkSeated(seat))));
    }
  }

  /** Seats a caller who has found the entry by itself, and wants no lease. */
  public Seat<K, V> seatAt(Entry<K, V> entry) {
    Seat<K, V> seat = new Seat<>(entry.key, entry.hash, Seat.Want.VALUE, null);
    present(seat, entry);
    return seat;
  }

  /** Seats the caller and returns null, or returns what opens when the key's holder has. */
  private @Nullable Latch seatOrFollow(Seat<K, V> seat) {
    Nesting.checkStack();
    Segment<K, V> segment = segments.lock(seat.hash);
    try {
      Claim<K, V> claim = trySeat(segment, seat);
      if (claim == null) {
        return null;
      }
      if (claim.isMine()) {
        throw waits.ownKey();
      }
      claim.follow(current -> seatFollower(current, seat));
      return claim.vacated();
    } finally {
      segment.unlock();
    }
  }

  /** The holder runs this, and must not be the one to fail. */
  private void seatFollower(Segment<K, V> segment, Seat<K, V> seat) {
    try {
      if (!seat.withdrawn) {
        trySeat(segment, seat);
      }
    } catch (RuntimeException | Error e) {
      seat.refusal = e;
    }
  }

  /** Returns false if it is too late, and the caller has been seated. */
  private boolean withdraw(Seat<K, V> seat) {
    Segment<K, V> segment = segments.lock(seat.hash);
    try {
      seat.withdrawn = true;
      return seat.load == null;
    } finally {
      segment.unlock();
    }
  }

  /** Only closing wakes a follower that has been neither seated nor refused. */
  private Seat<K, V> checkSeated(Seat<K, V> seat) {
    if (seat.load != null) {
      return seat;
    }
    if (seat.refusal instanceof Error error) {
      throw error;
    }
    throw seat.refusal instanceof RuntimeException refusal ? refusal : lifetime.closedFailure();
  }

  /** The one rule for joining. Returns the claim that is in the way, or null once seated. */
  private @Nullable Claim<K, V> trySeat(Segment<K, V> segment, Seat<K, V> seat) {
    lifetime.checkOpen();
    Entry<K, V> found = segment.find(seat.key, seat.hash);
    if (found != null && seat.want != Seat.Want.RELOAD && deadlines.isLive(found)) {
      present(seat, found);
      return null;
    }
    Claim<K, V> claim = segment.claimOn(seat.key, seat.hash);
    boolean ownListener = claim != null && claim.isMine() && claim.notifying;
    if (claim != null && claim.holder != null && !ownListener) {
      return claim;
    }
    Load<K, V> load = segment.loadOn(seat.key, seat.hash);
    if (ownListener) {
      // Storing the value would put an event inside the one being delivered.
      load = lead(segment, seat, found);
      load.overtaken = true;
      segment.inFlight().overtaken.add(load);
    } else if (load == null || seat.want == Seat.Want.RELOAD || load.isRefresh()) {
      Load<K, V> older = load;
      load = lead(segment, seat, found);
      if (older != null) {
        older.successor = load;
        segment.inFlight().overtake(older);
      }
      segment.inFlight().loads.add(load);
    }
    if (seat.want == Seat.Want.LEASE) {
      load.enter();
    }
    seat.load = load;
    return null;
  }

  private void present(Seat<K, V> seat, Entry<K, V> entry) {
    if (seat.want == Seat.Want.LEASE) {
      entry.pin();
    }
    Load<K, V> load = new Load<>(store, forLoads, entry.key, entry.hash, null, null, false);
    load.present(entry);
    seat.load = load;
  }

  private Load<K, V> lead(Segment<K, V> segment, Seat<K, V> seat, @Nullable Entry<K, V> found) {
    Load<K, V> load = newLoad(segment, seat.key, seat.hash, found, /* refresh= */ false);
    load.runner = seat.thread;
    seat.leads = true;
    return load;
  }

  /** Sealing the prior entry sends every write past the lock, where it overtakes the load. */
  private Load<K, V> newLoad(
      Segment<K, V> segment, K key, int hash, @Nullable Entry<K, V> prior, boolean refresh) {
    References.Count<K, V> reference = null;
    if (prior != null) {
      prior.seal();
      reference = releases.beginLoad(segment, prior);
    }
    return new Load<>(store, forLoads, key, hash, prior, reference, refresh);
  }

  /** Begins a refresh on this thread, unless the entry is no longer served or its key is busy. */
  public @Nullable Load<K, V> beginRefresh(Entry<K, V> entry) {
    Segment<K, V> segment = segments.lock(entry.hash);
    try {
      if (entry.isRetired()
          || !deadlines.isLive(entry)
          || lifetime.isClosed()
          || segment.claimOn(entry) != null
          || segment.loadOn(entry.key, entry.hash) != null) {
        return null;
      }
      Load<K, V> load = newLoad(segment, entry.key, entry.hash, entry, /* refresh= */ true);
      load.runsHere(true);
      segment.inFlight().loads.add(load);
      return load;
    } finally {
      segment.unlock();
    }
  }

  /** Fails every load. The cache has closed. */
  void failAll() {
    List<Load<K, V>> unfinished = new ArrayList<>();
    segments.forEachLocked(
        segment -> {
          if (segment.inFlight != null) {
            segment.inFlight.overtakeAll();
            unfinished.addAll(segment.inFlight.overtaken);
          }
        });
    for (Load<K, V> load : unfinished) {
      if (load.beginAnswer()) {
        load.fail(lifetime.closedFailure(), Load.Failure.FINAL);
      }
    }
  }
}
