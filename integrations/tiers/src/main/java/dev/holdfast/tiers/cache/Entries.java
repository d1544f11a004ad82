package dev.holdfast.tiers.cache;

import dev.holdfast.RemovalCause;
import dev.holdfast.core.table.Keys;
import dev.holdfast.jcache.Parts;
import dev.holdfast.runtime.Counter;
import dev.holdfast.runtime.Counters;
import dev.holdfast.runtime.Housekeeper;
import dev.holdfast.store.Slot;
import dev.holdfast.tiers.encoding.Encoding;
import dev.holdfast.tiers.records.Place;
import dev.holdfast.tiers.records.Regions;
import dev.holdfast.tiers.records.Tier;
import dev.holdfast.tiers.records.TierClock;
import dev.holdfast.tiers.records.TierRecord;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** A {@link Tier} by key: it finds a key's record among those with its code, and renews it. */
final class Entries<K, V> {
  static final BooleanSupplier ALWAYS = () -> true;

  /** From this length on, a read leaves a deadline alone that it would move by less than a tick. */
  private static final long LONG_ENOUGH_FOR_TICKS = TimeUnit.MINUTES.toNanos(1);

  final Tier tier;
  final Encoding<K, V> encoding;
  final TierClock clock;
  final HotCopies<K, V> hot;
  final Departures<K, V> departures;

  /** How long after its write an entry expires however often it is read. */
  final long maxAge;

  private final Keys<K> keys;
  private final Counters counters;
  private final boolean renewsExactly;

  Entries(Parts<K, V> parts, Encoding<K, V> encoding, Regions main, @Nullable Regions front) {
    this.encoding = encoding;
    this.clock = new TierClock(parts.newClock(), /* isInjected= */ parts.clock != null);
    this.hot = new HotCopies<>(parts, clock);
    this.departures = new Departures<>(parts, hot, encoding);
    this.tier = new Tier(parts.lifetime, main, front, clock, departures);
    this.keys = parts.keys;
    this.counters = parts.statistics.counters;
    this.maxAge = parts.expiry.maxAge();
    this.renewsExactly = parts.clock != null || parts.configuration.isExactExpiry();
  }

  /** Returns the key's record, expired or not. */
  @Nullable Found<K> find(K key, int code, Tier.Look look) {
    for (TierRecord record = tier.find(code, look); record != null; record = record.next()) {
      K stored = keyOf(record);
      if (stored != null && keys.same(key, stored)) {
        return new Found<>(stored, record);
      } else if (stored != null && encoding.haveSameParts(key, stored)) {
        return new Found<>(key, record);
      }
    }
    return null;
  }

  /** A record whose key cannot be read goes: nobody could say when it is stale. */
  @Nullable K keyOf(TierRecord record) {
    K key = encoding.key(record);
    if (key == null) {
      drop(record.place());
    }
    return key;
  }

  /** Returns the value, from the heap if that has it, or drops a record that cannot be read. */
  @Nullable V valueOf(Found<K> found) {
    V value = hot.valueAt(found.place());
    return value != null ? value : decode(found);
  }

  /** Returns a value that nobody else has, or drops a record that cannot be read. */
  @Nullable V decode(Found<K> found) {
    V value = encoding.value(found.record());
    if (value == null) {
      counters.count(Counter.OUTDATED);
      drop(found.place());
    }
    return value;
  }

  /** It needs no claim: to a writer it is the same as an eviction. */
  void drop(Place place) {
    tier.replace(place.code(), place, null, ALWAYS);
  }

  /** Takes one record out as a clearing would, and tells the listeners to releases. */
  void clear(TierRecord listed) {
    K key = keyOf(listed);
    Found<K> found = key == null ? null : find(key, listed.place().code(), Tier.Look.WHOLE);
    if (found != null
        && tier.replace(found.place().code(), found.place(), null, ALWAYS) == Tier.Result.DONE) {
      departures.tell(found.record(), RemovalCause.CLEARED);
    }
  }

  /**
   * Completes a record that is to take the place of an old one, or of none.
   *
   * @param isFixed whether the time to live is the entry's own
   */
  void seal(TierRecord fresh, @Nullable Found<K> old, long ttl, boolean isFixed) {
    Found<K> kept = ttl == Slot.UNCHANGED ? old : null;
    fresh.seal(
        kept != null ? kept.deadline() : clock.after(ttl),
        isFixed || (kept != null && kept.isFixed()) ? TierRecord.FIXED : clock.after(maxAge));
  }

  /** Gives an entry that was just read a new time to live, unless that is unchanged. */
  void renew(K key, Place place, long deadline, long ttl) {
    if (ttl == Slot.UNCHANGED || place.limit() == TierRecord.FIXED) {
      return;
    }
    long renewed = Math.min(place.limit(), clock.after(ttl));
    long slack = renewsExactly || ttl < LONG_ENOUGH_FOR_TICKS ? 0 : Housekeeper.PERIOD;
    if ((renewed < deadline || renewed - deadline > slack) && !tier.renew(place, renewed)) {
      Found<K> moved = find(key, place.code(), Tier.Look.KEY);
      if (moved != null && moved.place().keyCheck() == place.keyCheck()) {
        tier.renew(moved.place(), renewed);
      }
    }
  }

  /** Returns the keys, also those of expired entries. */
  Iterator<K> keys() {
    Iterable<TierRecord> records = tier::records;
    return StreamSupport.stream(records.spliterator(), false)
        .<K>mapMulti((record, found) -> Optional.ofNullable(keyOf(record)).ifPresent(found))
        .iterator();
  }
}
