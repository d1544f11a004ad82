package dev.holdfast.tiers.cache;

import dev.holdfast.Dialect;
import dev.holdfast.codec.Stamps;
import dev.holdfast.codec.UnstorableException;
import dev.holdfast.core.Core;
import dev.holdfast.core.LocalSlot;
import dev.holdfast.jcache.Listeners;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.local.RemoteLoads;
import dev.holdfast.jcache.near.Cores;
import dev.holdfast.runtime.Counters;
import dev.holdfast.runtime.Lifetime;
import dev.holdfast.runtime.Log;
import dev.holdfast.runtime.RepeatedWarning;
import dev.holdfast.settings.Placement;
import dev.holdfast.store.Slot;
import dev.holdfast.store.Store;
import dev.holdfast.tiers.records.Tier;
import dev.holdfast.tiers.records.TierRecord;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * A tier as the provider's write path sees it. Every write but a {@linkplain QuickPuts quick put}
 * claims its key, in a core that stays empty, so it waits, fails on a cycle and overtakes loads
 * just as in a local cache.
 */
final class TierStore<K, V> implements Store<K, V>, RemoteLoads.Entries<K, V> {
  final Entries<K, V> entries;
  final Core<K, V> claims;
  final Expiries<K> expiries;
  final Listeners<K, V> listeners;
  final Counters counters;
  final Lifetime lifetime;
  final boolean isPersistent;

  private final String cacheName;
  private final boolean leavesOutUnstorables;
  private final AtomicBoolean warnedOfReleasables = new AtomicBoolean();

  private final RepeatedWarning warning;

  TierStore(Parts<K, V> parts, Entries<K, V> entries) {
    this.cacheName = parts.name;
    this.lifetime = parts.lifetime;
    this.isPersistent = Placement.isPersistent(parts.configuration);
    this.leavesOutUnstorables = parts.configuration.getDialect() == Dialect.EHCACHE;
    this.entries = entries;
    this.claims = Cores.forClaims(parts, parts.keys);
    this.expiries = new Expiries<>(parts, entries, this::expire);
    this.listeners = parts.listeners;
    this.counters = parts.statistics.counters;

    this.warning = new RepeatedWarning(parts.name);
  }

  @Override
  public Slot<K, V> open(K key) {
    return claim(key);
  }

  @Override
  public Slot<K, V> claim(K key) {
    return slotUnder(claims.store.claim(key), key);
  }

  @Override
  public @Nullable Slot<K, V> tryClaim(K key) {
    LocalSlot<K, V> claim = claims.store.tryClaim(key);
    return claim == null ? null : slotUnder(claim, key);
  }

  @Override
  public Slot<K, V> slotUnder(LocalSlot<K, V> claim, K key) {
    return new TierSlot<>(this, claim, key, /* blind= */ false);
  }

  /**
   * Removes and announces an entry that has expired, unless its key is busy or cannot be written.
   */
  void expire(K key) {
    try {
      LocalSlot<K, V> claim = claims.store.tryClaim(key);
      if (claim != null) {
        new TierSlot<>(this, claim, key, /* blind= */ true).close();
      }
    } catch (CacheException leftForLater) {
      // It stays hidden, and is due again.
    }
  }

  @Override
  public @Nullable V peek(K key) {
    Found<K> found = findLive(key);
    return found == null ? null : entries.valueOf(found);
  }

  @Nullable Found<K> findLive(K key) {
    Found<K> found = entries.find(key, entries.encoding.codeOf(key), Tier.Look.WHOLE);
    return found != null && entries.clock.isAhead(found.deadline()) ? found : null;
  }

  /** Returns null for an entry that is better left out than refused. */
  @Nullable TierRecord encode(K key, V value, boolean hasLimit, boolean isKnownKey) {
    try {
      TierRecord record = entries.encoding.record(key, value, hasLimit);
      return isKnownKey || entries.encoding.survives(key, record) ? record : null;
    } catch (UnstorableException e) {
      // Hibernate puts after it has committed, and takes a miss for an eviction.
      if (!leavesOutUnstorables && !Stamps.isHibernates(key) && !Stamps.isHibernates(value)) {
        throw e;
      }
      warning.log("an entry is not cached", e);
      return null;
    }
  }

  void afterWrite() {
    entries.tier.keepUp();
    entries.departures.tellEvictions();
    expiries.afterWrite();
  }

  @Override
  public Iterator<K> keys() {
    return entries.keys();
  }

  @Override
  public void overtakeLoads(Predicate<? super K> test) {
    claims.store.overtakeLoads(test);
  }

  /** The slots ask the listeners each time. */
  @Override
  public void expectReleases() {}

  @Override
  public void expectReleasables() {
    if (warnedOfReleasables.compareAndSet(false, true)) {
      Log.warn(
          cacheName,
          "a tier holds bytes, so the removedFromCache of its values is never called; set off-heap=none and disk=none if it must be",
          null);
    }
  }

  @Override
  public void clear() {
    claims.store.clear();
    if (listeners.hearsReleases()) {
      entries.tier.records().forEachRemaining(entries::clear);
    }
    entries.tier.clear();
    entries.hot.cache.sweep();
  }

  void close() {
    expiries.stop();
    try {
      claims.close();
    } finally {
      entries.tier.close();
      entries.hot.cache.close();
    }
  }
}
