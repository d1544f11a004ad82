package dev.holdfast.core;

import dev.holdfast.RemovalCause;
import dev.holdfast.core.entry.Deadlines;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.TimedEntry;
import dev.holdfast.core.table.Keys;
import dev.holdfast.core.table.Node;
import dev.holdfast.core.table.Tables;
import dev.holdfast.runtime.Backlog;
import dev.holdfast.runtime.Nesting;
import dev.holdfast.store.Slot;
import dev.holdfast.store.Store;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A {@link Core} as the write path sees it. It hands out slots, and holds what they work with. */
public final class LocalStore<K, V> implements Store<K, V> {
  final Segments<K, V> segments;
  final Deadlines deadlines;
  final Claims<K, V> claims;
  final LightClaims<K, V> lightClaims;
  final Commits<K, V> commits;
  final Expirer<K, V> expirer;
  final Releases<K, V> releases;
  final Pins<K, V> pins;
  final Audience<K, V> audience;
  private final Keys<K> keys;
  private final Tables<K, Entry<K, V>> tables;
  private final Upkeep<K, V> upkeep;
  private final Backlog backlog;

  LocalStore(
      Segment.Shared<K, V> shared,
      Segments<K, V> segments,
      Claims<K, V> claims,
      Commits<K, V> commits,
      Expirer<K, V> expirer,
      Releases<K, V> releases,
      Pins<K, V> pins,
      Upkeep<K, V> upkeep,
      Backlog backlog,
      Audience<K, V> audience) {
    this.keys = shared.keys();
    this.tables = shared.tables();
    this.deadlines = shared.deadlines();
    this.segments = segments;
    this.claims = claims;
    this.lightClaims = new LightClaims<>(shared, segments, pins);
    this.commits = commits;
    this.expirer = expirer;
    this.releases = releases;
    this.pins = pins;
    this.upkeep = upkeep;
    this.backlog = backlog;
    this.audience = audience;
  }

  @Override
  public LocalSlot<K, V> open(K key) {
    beforeWrite();
    int hash = keys.hash(key);
    return new LocalSlot<>(this, key, hash, tables.find(key, hash));
  }

  @Override
  public LocalSlot<K, V> claim(K key) {
    beforeWrite();
    int hash = keys.hash(key);
    Claim<K, V> light = lightClaims.tryClaim(key, hash);
    return new LocalSlot<>(
        this, key, light != null ? light : claims.claim(key, hash, null), /* looksUp= */ true);
  }

  @Override
  public @Nullable LocalSlot<K, V> tryClaim(K key) {
    Claim<K, V> claim = claims.tryClaim(key, keys.hash(key), null);
    return claim == null ? null : new LocalSlot<>(this, key, claim, /* looksUp= */ true);
  }

  private void beforeWrite() {
    backlog.awaitRoom();
    Nesting.checkStack();
  }

  void afterWrite(@Nullable Entry<K, V> written) {
    upkeep.afterWrite(written);
  }

  /** Makes the announcement that waits on the claim, unless its holder does. */
  void announce(Claim<K, V> claim) {
    if (claims.tryTakeUnannounced(claim)) {
      new LocalSlot<>(this, claim.key, claim, /* looksUp= */ false).close();
    }
  }

  /** Announces the expiry of an entry that a reader has met, rather than leave it to upkeep. */
  void announce(Entry<K, V> expired) {
    Claim<K, V> claim = audience.hearsExpiry() ? claims.tryClaimExpired(expired) : null;
    if (claim != null) {
      new LocalSlot<>(this, expired.key, claim, /* looksUp= */ false).close();
    }
  }

  /** Gives an entry that was just read a new time to live, unless that is unchanged. */
  public void renew(Entry<K, V> entry, long ttl) {
    renew(entry, ttl, /* evenIfDue= */ false);
  }

  void renew(Entry<K, V> entry, long ttl, boolean evenIfDue) {
    if (ttl != Slot.UNCHANGED
        && entry instanceof TimedEntry<K, V> timed
        && deadlines.renew(timed, ttl, evenIfDue)) {
      bringForward(timed);
    }
  }

  private void bringForward(Entry<K, V> entry) {
    Segment<K, V> segment = segments.lock(entry.hash);
    try {
      if (!entry.isRetired()) {
        segment.schedule(entry);
      }
    } finally {
      segment.unlock();
    }
  }

  /** Returns a pinned entry for a value that is not being stored, to be released with the pin. */
  Entry<K, V> unstored(K key, int hash, V value, RemovalCause cause) {
    return releases.keep(
        deadlines.unstored(key, hash, value, cause == RemovalCause.EXPIRED), cause);
  }

  /** Returns the load that a caller who missed the key would wait for, if there is one. */
  @Nullable Load<K, V> joinableLoad(K key, int hash) {
    Segment<K, V> segment = segments.lock(hash);
    try {
      Load<K, V> load = segment.loadOn(key, hash);
      return load != null && !load.isRefresh() ? load : null;
    } finally {
      segment.unlock();
    }
  }

  @Override
  public Iterator<K> keys() {
    Iterator<Entry<K, V>> entries = tables.iterator();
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

  /** The test is the user's, so it runs outside the locks. */
  @Override
  public void overtakeLoads(Predicate<? super K> test) {
    List<Node<K>> inFlight = new ArrayList<>();
    segments.forEachLocked(
        segment -> {
          segment.fileAll();
          if (segment.inFlight != null) {
            segment.inFlight.loads.forEach(inFlight::add);
            segment.inFlight.claims.forEach(inFlight::add);
          }
        });
    for (Node<K> work : inFlight) {
      if (test.test(work.key)) {
        Segment<K, V> segment = segments.lock(work.hash);
        try {
          segment.inFlight().overtake(work.key, work.hash);
        } finally {
          segment.unlock();
        }
      }
    }
  }

  @Override
  public void expectReleases() {
    releases.expect();
  }

  /** Returns whether a write can lead to a release hook. */
  public boolean expectsReleases() {
    return releases.areExpected();
  }

  @Override
  public void clear() {
    commits.clear(RemovalCause.CLEARED);
  }
}
