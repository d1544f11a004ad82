package dev.holdfast.core;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The claims and loads of one segment: at most one of each for a key, guarded by the segment lock.
 * A load cannot begin on a claimed key, so where both exist the load is the older.
 */
final class Claims<K, V> {
  private final Segment<K, V> segment;
  private final Table<K, Claim<K, V>> claims;
  private final Table<K, Load<K, V>> loads;

  /** Loads that nobody can join any more, kept so that closing can fail their waiters. */
  private final Set<Load<K, V>> overtaken = new HashSet<>();

  Claims(Segment<K, V> segment) {
    this.segment = segment;
    this.claims = new Table<>(segment.core.keys, buckets -> {});
    this.loads = new Table<>(segment.core.keys, buckets -> {});
  }

  int size() {
    return claims.size() + loads.size() + overtaken.size();
  }

  @Nullable Claim<K, V> claimOn(K key, int hash) {
    return claims.find(key, hash);
  }

  /** Returns the load that a write to the key would overtake; fails if it is the writer's own. */
  @Nullable Load<K, V> loadOn(K key, int hash) {
    Load<K, V> load = loads.find(key, hash);
    if (load != null) {
      load.checkNotMine();
    }
    return load;
  }

  /** Takes the lock, and claims the key unless it is claimed. */
  @Nullable Claim<K, V> tryClaim(K key, int hash) {
    segment.lock();
    try {
      if (claimOn(key, hash) != null) {
        return null;
      }
      loadOn(key, hash);
      return grant(key, hash, segment.table.find(key, hash), Thread.currentThread());
    } finally {
      segment.unlock();
    }
  }

  /**
   * Takes the lock, and puts a claim in the load's place unless it is overtaken or there is one.
   */
  @Nullable Claim<K, V> tryClaimFor(Load<K, V> load) {
    segment.lock();
    try {
      if (load.overtaken || claimOn(load.key, load.hash) != null) {
        return null;
      }
      Entry<K, V> found = segment.table.find(load.key, load.hash);
      Claim<K, V> claim = grant(load.key, load.hash, found, Thread.currentThread());
      overtake(load);
      return claim;
    } finally {
      segment.unlock();
    }
  }

  /** Takes the lock, and claims the key of an entry that is unclaimed and still in the table. */
  @Nullable Claim<K, V> tryClaimExpired(Entry<K, V> entry) {
    segment.lock();
    try {
      return entry.isRetired() || claimOn(entry.key, entry.hash) != null
          ? null
          : grant(entry.key, entry.hash, entry, Thread.currentThread());
    } finally {
      segment.unlock();
    }
  }

  /** Claims an unclaimed key, given its entry in the table. */
  Claim<K, V> grant(K key, int hash, @Nullable Entry<K, V> found, @Nullable Thread owner) {
    Claim<K, V> claim = new Claim<>(segment, key, hash, found, owner);
    claims.add(claim);
    pin(found);
    return claim;
  }

  void remove(Claim<K, V> claim) {
    claims.remove(claim);
  }

  /** Takes the lock, and does the work of {@link Core#join}. */
  Load.@Nullable Share<K, V> join(K key, int hash, boolean wantsLease, boolean evenIfPresent) {
    segment.lock();
    try {
      segment.core.checkOpen();
      Entry<K, V> found = segment.table.find(key, hash);
      Claim<K, V> claim = claimOn(key, hash);
      boolean ownListener = claim != null && claim.isMine() && claim.notifying;
      if ((claim != null && !ownListener)
          || (!evenIfPresent && found != null && segment.core.deadlines.isLive(found))) {
        return null;
      }
      Load<K, V> load = ownListener ? null : loads.find(key, hash);
      boolean leads = load == null;
      if (load == null) {
        load = begin(key, hash, found, false);
        if (ownListener) {
          overtake(load); // Storing it would put an event inside the one being delivered.
        }
      }
      if (wantsLease) {
        load.enter();
      }
      return new Load.Share<>(load, leads);
    } finally {
      segment.unlock();
    }
  }

  /** Takes the lock, and does the work of {@link Core#beginRefresh}. */
  @Nullable Load<K, V> beginRefresh(Entry<K, V> entry) {
    segment.lock();
    try {
      if (entry.isRetired()
          || segment.core.isClosed()
          || claimOn(entry.key, entry.hash) != null
          || loads.find(entry.key, entry.hash) != null) {
        return null;
      }
      Load<K, V> load = begin(entry.key, entry.hash, entry, true);
      load.runsHere(false);
      return load;
    } finally {
      segment.unlock();
    }
  }

  private Load<K, V> begin(K key, int hash, @Nullable Entry<K, V> found, boolean refresh) {
    Load<K, V> load = new Load<>(segment, key, hash, found, refresh);
    loads.add(load);
    pin(found);
    return load;
  }

  /** Takes the lock, and forgets a load that has ended. */
  void remove(Load<K, V> load) {
    segment.lock();
    try {
      overtake(load);
      overtaken.remove(load);
    } finally {
      segment.unlock();
    }
  }

  void overtake(Load<K, V> load) {
    if (!load.overtaken) {
      overtaken.add(load);
      loads.remove(load);
      load.overtaken = true;
    }
  }

  /** Overtakes all loads, and the claims that may be about to store one. */
  void overtakeAll() {
    loads.forEach(this::overtake);
    claims.forEach(claim -> claim.overtaken = true);
  }

  /** Like {@link #overtakeAll}, for matching keys. It takes the lock, but not for the test. */
  void overtakeIf(Predicate<? super K> test) {
    // A load that becomes a claim meanwhile is met in one table or the other, in this order.
    List<Node<K>> inFlight = new ArrayList<>();
    loads.forEach(inFlight::add);
    claims.forEach(inFlight::add);
    for (Node<K> work : inFlight) {
      if (test.test(work.key)) {
        overtakeKey(work.key, work.hash);
      }
    }
  }

  private void overtakeKey(K key, int hash) {
    segment.lock();
    try {
      Load<K, V> load = loads.find(key, hash);
      if (load != null) {
        overtake(load);
      }
      Claim<K, V> claim = claimOn(key, hash);
      if (claim != null) {
        claim.overtaken = true;
      }
    } finally {
      segment.unlock();
    }
  }

  /**
   * Takes the lock; fails every load and wakes those who wait for a claim. The cache has closed.
   */
  void failAll() {
    List<Load<K, V>> unfinished;
    segment.lock();
    try {
      overtakeAll();
      unfinished = List.copyOf(overtaken);
    } finally {
      segment.unlock();
    }
    for (Claim<K, V> claim : claims) {
      claim.finish();
    }
    for (Load<K, V> load : unfinished) {
      if (load.beginAnswer()) {
        load.fail(segment.core.closedFailure(), false);
      }
    }
  }

  private static void pin(@Nullable Entry<?, ?> inTable) {
    if (inTable != null) {
      inTable.tryPin(); // Cannot fail: entries retire and leave the table under one lock.
    }
  }
}
