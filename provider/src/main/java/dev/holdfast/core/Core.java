package dev.holdfast.core;

import dev.holdfast.RemovalCause;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A concurrent map of reference-counted entries within one budget.
 *
 * <ul>
 *   <li>A read takes no lock and allocates nothing: hash, {@link Segment}, {@link Table}, and a
 *       mark for the {@link Policy}.
 *   <li>A write goes through a {@link Slot}. If it runs user code it holds a {@link Claim} on its
 *       key meanwhile, never a lock.
 *   <li>Callers who miss one key share a {@link Load}, which any write overtakes.
 *   <li>A lease is a pin on an {@link Entry}; whoever drops the last reference runs {@link
 *       Releases}.
 *   <li>The {@link Budget} evicts, and {@link Upkeep} reclaims what expires.
 * </ul>
 */
public final class Core<K, V> implements Store<K, V> {
  final String name;
  final Keys<K> keys;
  final Segments<K, V> segments;
  final Directory<K, V> directory;
  final Budget<K, V> budget;
  final Deadlines deadlines;
  final Releases<K, V> releases;
  final Upkeep upkeep;
  final Counters counters;
  final Workers workers;
  final Owner<K, V> owner;

  private final AtomicLong warnAtEntries;
  private volatile boolean closed;

  public Core(
      String name,
      Keys<K> keys,
      Sizing sizing,
      Timing timing,
      Counters counters,
      Workers workers,
      Owner<K, V> owner) {
    this.name = name;
    this.keys = keys;
    this.counters = counters;
    this.workers = workers;
    this.owner = owner;
    this.deadlines = new Deadlines(timing);
    this.warnAtEntries = new AtomicLong(sizing.expectedEntries());
    this.segments = new Segments<>(this, 1 << keys.segmentBits, sizing);
    this.directory = new Directory<>(this);
    this.budget = new Budget<>(segments, sizing.maxSize());
    this.releases = new Releases<>(this);
    this.upkeep = new Upkeep(this, timing.housekeeping());
  }

  /**
   * Returns the shortcut for hits, or null if keys are hashed or placed by the user's functions.
   */
  public @Nullable Directory<K, V> directory() {
    return keys.standard ? directory : null;
  }

  /** Returns the key's live entry, and marks it as used. */
  public @Nullable Entry<K, V> read(K key) {
    int hash = keys.hash(key);
    Segment<K, V> segment = segments.existing(hash);
    Entry<K, V> entry = segment == null ? null : segment.table.find(key, hash);
    if (segment == null || entry == null) {
      return null;
    }
    if (!deadlines.isLive(entry)) {
      announceExpiry(segment, entry);
      return null;
    }
    segment.policy.onHit(entry);
    return entry;
  }

  /** A reader who meets an expired entry tells its listeners, rather than leave it to upkeep. */
  private void announceExpiry(Segment<K, V> segment, Entry<K, V> entry) {
    if (owner.hearsExpiry()) {
      Claim<K, V> claim = segment.claims().tryClaimExpired(entry);
      if (claim != null) {
        new LocalSlot<>(segment, claim).close();
      }
    }
  }

  /** Returns the key's entry, live or not, leaving no trace. */
  public @Nullable Entry<K, V> peek(K key) {
    int hash = keys.hash(key);
    Segment<K, V> segment = segments.existing(hash);
    return segment == null ? null : segment.table.find(key, hash);
  }

  /** Returns the entry, or what has taken its place if it has left the table. */
  public @Nullable Entry<K, V> current(Entry<K, V> entry) {
    return entry.isRetired() ? segments.of(entry.hash).table.find(entry.key, entry.hash) : entry;
  }

  public boolean isLive(Entry<K, V> entry) {
    return deadlines.isLive(entry);
  }

  /** Returns the nanoseconds left, {@link Clock#NEVER} for ever, and below 0 once expired. */
  public long timeToLive(Entry<K, V> entry) {
    return deadlines.timeToLive(entry);
  }

  /** Gives an entry that was just read a new time to live, unless that is unchanged. */
  public void renew(Entry<K, V> entry, long ttl) {
    if (ttl != Slot.UNCHANGED
        && entry instanceof TimedEntry<K, V> timed
        && deadlines.renew(timed, ttl)) {
      segments.of(entry.hash).expirer.reschedule(timed);
    }
  }

  /** Returns true to just one of the readers who find the entry due for a refresh. */
  public boolean takeRefresh(Entry<K, V> entry) {
    return deadlines.takeRefresh(entry);
  }

  /** Iterates over all entries, expired ones too, without a lock. */
  public Iterator<Entry<K, V>> entries() {
    return segments.entries();
  }

  @Override
  public Iterator<K> keys() {
    Iterator<Entry<K, V>> entries = entries();
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return entries.hasNext();
      }

      @Override
      public K next() {
        return entries.next().key;
      }
    };
  }

  /** Like {@link #read}, and pins the entry. */
  public @Nullable Entry<K, V> pin(K key) {
    for (int attempt = 0; ; attempt++) {
      Entry<K, V> entry = read(key);
      if (entry == null || entry.tryPin()) {
        return entry;
      }
      SegmentLock.backOff(attempt); // It is being taken out of the table.
    }
  }

  /** Drops a pin, which may release the entry's value or let the cache trim. */
  public void unpin(@Nullable Entry<K, V> entry) {
    if (entry != null && dropPin(entry)) {
      releases.release(entry);
    }
  }

  /** Drops a pin; returns true if the entry is now dead and this caller must release it. */
  boolean dropPin(Entry<K, V> entry) {
    int left = entry.unpin();
    if (Entry.isParkedWithoutPins(left)) {
      segments.of(entry.hash).evictor.unpark(entry);
      budget.trim(null);
    }
    return Entry.isDead(left);
  }

  @Override
  public void expectReleases() {
    releases.expect();
  }

  /** Runs the action if the handle is garbage-collected before the watch is cancelled. */
  public Watch watch(Object handle, Runnable ifLost) {
    return upkeep.watch(handle, ifLost);
  }

  @Override
  public LocalSlot<K, V> open(K key) {
    beforeWrite();
    int hash = keys.hash(key);
    return new LocalSlot<>(segments.of(hash), key, hash);
  }

  @Override
  public LocalSlot<K, V> claim(K key) {
    beforeWrite();
    int hash = keys.hash(key);
    Segment<K, V> segment = segments.of(hash);
    return new LocalSlot<>(segment, awaitClaim(segment, key, hash));
  }

  Claim<K, V> awaitClaim(Segment<K, V> segment, K key, int hash) {
    Claims<K, V> claims = segment.claims();

    while (true) {
      Claim<K, V> claim = claims.tryClaim(key, hash);
      if (claim != null) {
        return claim;
      }
      segment.awaitKey(key, hash);
    }
  }

  @Override
  public @Nullable LocalSlot<K, V> tryClaim(K key) {
    int hash = keys.hash(key);
    Segment<K, V> segment = segments.of(hash);
    Claim<K, V> claim = segment.claims().tryClaim(key, hash);
    return claim == null ? null : new LocalSlot<>(segment, claim);
  }

  /**
   * Joins the key's load, or begins one. Returns null if the key is claimed, or if it is present
   * and that is not allowed; the caller then {@linkplain #awaitKey waits} and looks again.
   *
   * @param wantsLease whether the caller will {@linkplain Load#leave leave} the load
   */
  public Load.@Nullable Share<K, V> join(K key, boolean wantsLease, boolean evenIfPresent) {
    int hash = keys.hash(key);
    Claims<K, V> claims = segments.of(hash).claims();
    Headroom.check(counters);
    return claims.join(key, hash, wantsLease, evenIfPresent);
  }

  /** Begins a load, for another thread to run, unless the entry is gone or its key is busy. */
  public @Nullable Load<K, V> beginRefresh(Entry<K, V> entry) {
    return segments.of(entry.hash).claims().beginRefresh(entry);
  }

  /** Presents an entry that needs no loading as a load that has ended. */
  public Load.Share<K, V> alreadyLoaded(Entry<K, V> entry) {
    return new Load.Share<>(Load.ended(segments.of(entry.hash), entry), false);
  }

  /** Waits until the key's present claim, if it has one, is released. */
  public void awaitKey(K key) {
    int hash = keys.hash(key);
    segments.of(hash).awaitKey(key, hash);
  }

  /**
   * Like {@link #awaitKey} without blocking. If the key is claimed, returns true and has a worker
   * run the action afterwards.
   */
  public boolean whenKeyIsFree(K key, Runnable action) {
    int hash = keys.hash(key);
    Claim<K, V> claim = segments.of(hash).claimOn(key, hash);
    if (claim != null && claim.isMine()) {
      throw failure(Waits.OWN_KEY, null);
    }
    if (claim != null) {
      claim.whenDone(() -> workers.execute(action));
    }
    return claim != null;
  }

  @Override
  public void overtakeLoads(Predicate<? super K> test) {
    for (Segment<K, V> segment : segments) {
      segment.claims().overtakeIf(test);
    }
  }

  private void beforeWrite() {
    workers.awaitRoom(owner);
    Headroom.check(counters);
  }

  /** What every write owes the cache once it holds no lock and no claim. */
  void afterWrite(@Nullable Entry<K, V> written) {
    upkeep.afterWrite();
    if (budget.wouldExceed(0)) {
      budget.trim(written);
    }
    long warnAt = warnAtEntries.get();
    if (warnAt != 0 && budget.weight() >= warnAt) {
      warnIfLarge(warnAt);
    }
  }

  private void warnIfLarge(long warnAt) {
    if (size() >= warnAt && warnAtEntries.compareAndSet(warnAt, 0)) {
      Log.warn(
          name,
          "holds "
              + warnAt
              + " entries and has no bound; set max-size, to unlimited if so intended",
          null);
    }
  }

  /** Marks a due entry as lapsed and counts it; true only for the call that does so. */
  boolean lapse(TimedEntry<K, V> entry) {
    boolean first = entry.lapse(deadlines.clock.now());
    if (first) {
      counters.count(Counter.EXPIRATIONS);
    }
    return first;
  }

  public long size() {
    long size = 0;
    for (Segment<K, V> segment : segments) {
      size += segment.table.size();
    }
    return size;
  }

  public long weight() {
    return budget.weight();
  }

  public long maxSize() {
    return budget.maxSize();
  }

  public void resize(long maxSize) {
    warnAtEntries.set(0);
    budget.resize(maxSize);
    budget.trim(null);
  }

  @Override
  public void clear() {
    for (Segment<K, V> segment : segments) {
      segment.clear(RemovalCause.CLEARED);
    }
  }

  /** Removes everything for good, and fails or wakes all who wait. */
  public void close() {
    closed = true;
    upkeep.stop();
    for (Segment<K, V> segment : segments) {
      segment.claims().failAll();
      segment.clear(RemovalCause.CLOSED);
    }
  }

  public boolean isClosed() {
    return closed;
  }

  public void checkOpen() {
    if (closed) {
      throw closedFailure();
    }
  }

  IllegalStateException closedFailure() {
    return new IllegalStateException(Log.about(name, "it is closed"));
  }

  RuntimeException failure(String message, @Nullable Throwable cause) {
    return owner.failure(message, cause);
  }
}
