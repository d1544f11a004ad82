package dev.holdfast.tiers.cache;

import dev.holdfast.jcache.Copies;
import dev.holdfast.jcache.Drafts;
import dev.holdfast.jcache.ExpiryRules;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.Statistics;
import dev.holdfast.tiers.records.Place;
import dev.holdfast.tiers.records.Tier;
import org.jspecify.annotations.Nullable;

/**
 * The one read path: the heap, or else the tier. It counts and renews, and leaves a miss to the
 * caller.
 */
final class Reads<K, V> {
  private final TierStore<K, V> store;
  private final Entries<K, V> entries;
  private final HotCopies<K, V> hot;
  private final Statistics statistics;
  private final Copies copies;
  private final Drafts<K, V> drafts;

  /** Null unless a read can move a deadline. */
  private final @Nullable ExpiryRules renewal;

  Reads(Parts<K, V> parts, Drafts<K, V> drafts, TierStore<K, V> store) {
    this.store = store;
    this.entries = store.entries;
    this.hot = entries.hot;
    this.statistics = parts.statistics;
    this.copies = parts.copies;
    this.drafts = drafts;
    this.renewal = parts.expiry.renewsOnAccess() ? parts.expiry : null;
  }

  /**
   * Returns the caller's copy of the key's value.
   *
   * @param mayBlock whether this thread may run the listeners of an expired entry that it meets
   */
  @Nullable V get(K key, boolean mayBlock) {
    long started = statistics.gets.start();
    HotCopies.Hot<V> copy = hot.get(key);
    V value = copy == null ? null : fromHeap(key, copy);
    if (value == null) {
      value = fromTier(key, /* hadCopy= */ copy != null, mayBlock);
    }
    statistics.countRead(value != null);
    statistics.gets.stop(started);
    return value;
  }

  private @Nullable V fromHeap(K key, HotCopies.Hot<V> copy) {
    V value = copy.value();
    if (value == null || !copy.isFresh()) {
      return null;
    }
    if (copy.shouldReportHit()) {
      entries.tier.countHit(copy.place());
    }
    renew(key, value, copy.place(), copy.deadline);
    return copies.of(value);
  }

  private @Nullable V fromTier(K key, boolean hadCopy, boolean mayBlock) {
    int code = entries.encoding.codeOf(key);
    HotCopies.Hot<V> blank = hot.reserve(code, hadCopy);
    try {
      Found<K> found = entries.find(key, code, Tier.Look.HIT);
      if (found == null) {
        return null;
      } else if (!entries.clock.isAhead(found.deadline())) {
        if (mayBlock) {
          store.expire(key);
        }
        return null;
      }
      V value = entries.decode(found);
      if (value == null) {
        return null;
      } else if (blank == null) {
        renew(key, value, found.place(), found.deadline());
        return value;
      }
      blank.tie(found.place(), found.deadline());
      renew(key, value, found.place(), found.deadline());
      if (hot.cache.fill(blank, drafts.weighed(found.key(), value, null, /* loaded= */ false))) {
        blank = null;
      }
      return copies.of(value);
    } finally {
      if (blank != null) {
        hot.cache.discard(blank);
      }
    }
  }

  void renew(K key, V value, Place place, long deadline) {
    if (renewal != null) {
      entries.renew(key, place, deadline, renewal.access(key, value));
    }
  }
}
