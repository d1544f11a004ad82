package dev.holdfast.core;

import static java.util.Objects.requireNonNull;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.table.Table;
import dev.holdfast.runtime.Latch;
import dev.holdfast.runtime.Lifetime;
import dev.holdfast.runtime.Waits;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Grants {@link Claim}s, and takes them back. Each method takes the segment lock.
 *
 * <p>Waiters get a claim in the order of their arrival, and a holder who leaves wakes only the
 * first. While that one has waited for under a millisecond a running thread may slip past it, since
 * a busy key would otherwise cost a switch of threads for every call.
 */
final class Claims<K, V> {
  private static final long PATIENCE = TimeUnit.MILLISECONDS.toNanos(1);

  private final Lifetime lifetime;
  private final Segments<K, V> segments;
  private final Expirer<K, V> expirer;
  private final Waits waits;

  Claims(Lifetime lifetime, Segments<K, V> segments, Expirer<K, V> expirer, Waits waits) {
    this.lifetime = lifetime;
    this.segments = segments;
    this.expirer = expirer;
    this.waits = waits;
  }

  /**
   * Claims the key, waiting in line for it.
   *
   * @param load the load whose value is to be stored, which turns into the claim; null for a write
   */
  Claim<K, V> claim(K key, int hash, @Nullable Load<K, V> load) {
    Claim<K, V> claim = tryClaim(key, hash, load);
    return claim != null ? claim : waitInLine(key, hash, load);
  }

  /** Like {@link #claim}, but returns null rather than wait. */
  @Nullable Claim<K, V> tryClaim(K key, int hash, @Nullable Load<K, V> load) {
    Segment<K, V> segment = segments.lock(hash);
    try {
      Claim<K, V> claim = segment.claimOn(key, hash);
      if (load != null && claim != null && claim.isMine()) {
        segment.inFlight().overtake(load); // Its waiters may be what this thread waits for next.
      }
      return mayTake(claim, null) ? grant(segment, key, hash, claim, load) : null;
    } finally {
      segment.unlock();
    }
  }

  private Claim<K, V> waitInLine(K key, int hash, @Nullable Load<K, V> load) {
    Claim.Waiter<K> waiter = new Claim.Waiter<>(key);
    Claim<K, V> claim = null;
    try {
      while (true) {
        Latch called;
        Segment<K, V> segment = segments.lock(hash);
        try {
          lifetime.checkOpen();
          claim = claim != null ? claim : segment.claimOn(key, hash);
          if (mayTake(claim, waiter)) {
            Claim<K, V> granted = grant(segment, key, hash, claim, load);
            granted.dequeue(waiter);
            return granted;
          }
          called = requireNonNull(claim).enqueue(waiter);
        } finally {
          segment.unlock();
        }
        waits.await(called);
      }
    } catch (Throwable e) {
      leaveLine(claim, waiter);
      throw e;
    }
  }

  private void leaveLine(@Nullable Claim<K, V> claim, Claim.Waiter<K> waiter) {
    if (claim == null || waiter.called == null) {
      return;
    }
    Latch next = null;
    Segment<K, V> segment = segments.lock(claim.hash);
    try {
      claim.dequeue(waiter);
      if (claim.holder == null) {
        next = passOn(segment, claim);
      }
    } finally {
      segment.unlock();
      open(next);
    }
  }

  private static boolean mayTake(@Nullable Claim<?, ?> claim, Claim.@Nullable Waiter<?> waiter) {
    if (claim == null) {
      return true;
    }
    if (claim.holder != null) {
      return false;
    }
    Claim.Waiter<?> first = claim.firstInLine();
    return first == null || first == waiter || System.nanoTime() - first.since < PATIENCE;
  }

  /** A write may not overtake its own thread's load, which could then never be stored. */
  private Claim<K, V> grant(
      Segment<K, V> segment,
      K key,
      int hash,
      @Nullable Claim<K, V> free,
      @Nullable Load<K, V> load) {
    Load<K, V> inFlight = load == null ? segment.loadOn(key, hash) : null;
    if (inFlight != null) {
      inFlight.checkNotMine();
    }
    Claim<K, V> claim = hold(segment, free, key, hash, segment.find(key, hash));
    if (load != null) {
      claim.overtaken = load.overtaken;
      segment.inFlight().overtake(load);
    }
    return claim;
  }

  private Claim<K, V> hold(
      Segment<K, V> segment,
      @Nullable Claim<K, V> free,
      K key,
      int hash,
      @Nullable Entry<K, V> found) {
    Claim<K, V> claim = free != null ? free : segment.inFlight().newClaim(key, hash);
    segment.inFlight().claims.rekey(claim, key);
    claim.setHolder(Thread.currentThread());
    claim.overtaken = false;
    claim.notifying = false;
    claim.found = found;
    if (found != null) {
      found.pin();
    }
    return claim;
  }

  /** Claims the key of an expired entry that is still in the table, if that takes no wait. */
  @Nullable Claim<K, V> tryClaimExpired(Entry<K, V> entry) {
    Segment<K, V> segment = segments.lock(entry.hash);
    try {
      Claim<K, V> claim = segment.claimOn(entry);
      return !entry.isRetired() && mayTake(claim, null)
          ? hold(segment, claim, entry.key, entry.hash, entry)
          : null;
    } finally {
      segment.unlock();
    }
  }

  /** Takes a claim for the sake of its announcement; returns false if another thread makes that. */
  boolean tryTakeUnannounced(Claim<K, V> claim) {
    Segment<K, V> segment = segments.lock(claim.hash);
    try {
      if (claim.holder != null || claim.unannounced == null) {
        return false;
      }
      K key = claim.unannounced.key;
      hold(segment, claim, key, claim.hash, segment.find(key, claim.hash));
      return true;
    } finally {
      segment.unlock();
    }
  }

  /**
   * Gives up a claim. The holder drops the pin on what it found.
   *
   * @param reclaims whether an expired entry is to go now, whatever its grace period
   */
  void unclaim(Claim<K, V> claim, boolean reclaims, Executor choreRunner) {
    Latch vacated = null;
    Latch next = null;
    Segment<K, V> segment = segments.lock(claim.hash);
    try {
      segment.file(claim);
      Entry<K, V> found = claim.found;
      List<Consumer<Segment<K, V>>> followers = claim.followers;
      vacated = claim.vacated;
      claim.setHolder(null);
      claim.found = null;
      claim.followers = null;
      claim.vacated = null;
      try {
        if (followers != null) {
          followers.forEach(follower -> follower.accept(segment));
        }
        if (found != null) {
          expirer.reclaimIfLapsed(segment, found, reclaims);
        }
      } finally {
        next = passOn(segment, claim);
      }
    } finally {
      segment.unlock(choreRunner);
      open(next);
      open(vacated);
    }
  }

  /**
   * Returns what wakes the next holder of a free claim, or drops a claim that nobody wants. That
   * lets {@link LightClaims} in, so it is the last thing done to the key under the lock.
   */
  private @Nullable Latch passOn(Segment<K, V> segment, Claim<K, V> claim) {
    Table<K, Claim<K, V>> claims = segment.inFlight().claims;
    Claim.Waiter<K> first = claim.firstInLine();
    if (first != null) {
      claims.rekey(claim, first.key);
      return first.called;
    }
    if (claim.unannounced != null) {
      claims.rekey(claim, claim.unannounced.key);
    } else {
      claims.remove(claim);
    }
    return null;
  }

  /** Returns what opens when the key's present holder is done, or null if there is none. */
  @Nullable Latch vacated(K key, int hash) {
    Segment<K, V> segment = segments.lock(hash);
    try {
      Claim<K, V> claim = segment.claimOn(key, hash);
      return claim == null || claim.holder == null || lifetime.isClosed() ? null : claim.vacated();
    } finally {
      segment.unlock();
    }
  }

  /** Wakes all who wait for a claim or its holder, to find that the cache has closed. */
  void wakeAll() {
    List<@Nullable Latch> latches = new ArrayList<>();
    segments.forEachLocked(
        segment -> {
          if (segment.inFlight == null) {
            return;
          }
          segment.inFlight.claims.forEach(
              claim -> {
                latches.add(claim.vacated);
                if (claim.line != null) {
                  claim.line.forEach(waiter -> latches.add(waiter.called));
                }
              });
        });
    latches.forEach(Claims::open);
  }

  private static void open(@Nullable Latch latch) {
    if (latch != null) {
      latch.open();
    }
  }
}
