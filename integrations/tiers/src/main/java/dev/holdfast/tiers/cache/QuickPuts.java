package dev.holdfast.tiers.cache;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.table.Keys;
import dev.holdfast.jcache.Drafts;
import dev.holdfast.jcache.ExpiryRules;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.Statistics;
import dev.holdfast.runtime.Counter;
import dev.holdfast.tiers.records.Tier;
import dev.holdfast.tiers.records.TierRecord;

/**
 * The commonest put, with no claim: nobody is to see the old value or the new, so neither is
 * decoded or copied. It gives up on anything else.
 *
 * <p>It writes only if, under the index's lock, no claim or load is in sight. Whoever claims or
 * loads the key does so first and takes that lock afterwards, and so either is seen or sees this
 * write.
 */
final class QuickPuts<K, V> {
  private final TierStore<K, V> store;
  private final Entries<K, V> entries;
  private final Tier tier;
  private final Drafts<K, V> drafts;
  private final Keys<K> keys;
  private final ExpiryRules expiry;
  private final Statistics statistics;

  QuickPuts(Parts<K, V> parts, Drafts<K, V> drafts, TierStore<K, V> store) {
    this.store = store;
    this.entries = store.entries;
    this.tier = entries.tier;
    this.drafts = drafts;
    this.keys = parts.keys;
    this.expiry = parts.expiry;
    this.statistics = parts.statistics;
  }

  /**
   * Stores the value and returns true, or changes nothing. The expiry policy must be a standard
   * one.
   */
  boolean tryPut(K key, V value) {
    int hash = keys.hash(key);
    if (store.listeners.hearsReleases() || expiry.creation() == 0 || !store.claims.isQuiet(hash)) {
      return false;
    }
    drafts.check(key, value);
    long started = statistics.puts.start();
    int code = entries.encoding.codeOf(key);
    Found<K> old = entries.find(key, code, Tier.Look.KEY);
    if (old != null && (!entries.clock.isAhead(old.deadline()) || old.isFixed())) {
      return false;
    }
    TierRecord record =
        store.encode(key, value, entries.maxAge != Clock.NEVER, /* isKnownKey= */ old != null);
    if (record == null) {
      return false;
    }
    entries.seal(
        record, old, old == null ? expiry.creation() : expiry.update(), /* isFixed= */ false);
    Tier.Result result =
        tier.replace(
            code,
            old == null ? null : old.place(),
            record,
            () -> store.claims.isQuiet(hash) && (old != null || !tier.has(code)));
    if (result.isChange()) {
      if (result == Tier.Result.EVICTED) {
        store.counters.count(Counter.EVICTIONS);
      }
      statistics.countPut();
      store.afterWrite();
      statistics.puts.stop(started);
    }
    return result.isChange();
  }
}
