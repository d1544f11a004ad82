package dev.holdfast.tiers.cache;

import dev.holdfast.codec.Stamps;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.jcache.ExpiryRules;
import dev.holdfast.jcache.Parts;
import dev.holdfast.tiers.disk.Recovery;
import dev.holdfast.tiers.records.Place;
import dev.holdfast.tiers.records.Regions;
import dev.holdfast.tiers.records.Tier;
import dev.holdfast.tiers.records.TierRecord;
import java.util.function.IntFunction;

/** Decides which of an earlier process's records this one serves, and enters them. */
final class Restorer<K, V> implements Recovery.Receiver {
  private final Entries<K, V> entries;
  private final Regions regions;
  private final boolean enabled;

  /** The latest deadline that the present expiry settings could have given. */
  private final long latest;

  /** The same for the time past which no read renews an entry. */
  private final long limit;

  private boolean anyOverLimit;

  Restorer(Parts<K, V> parts, Entries<K, V> entries, Regions regions) {
    this.entries = entries;
    this.regions = regions;
    this.enabled = parts.configuration.isEnabled();
    ExpiryRules expiry = parts.expiry;
    this.latest =
        expiry.isStandard()
            ? entries.clock.after(
                Math.max(expiry.creation(), Math.max(expiry.update(), expiry.access())))
            : Clock.NEVER;
    this.limit = entries.clock.after(entries.maxAge);
  }

  /** The timestamps that Hibernate's query results are judged by have ended with their process. */
  @Override
  public void restore(TierRecord record, IntFunction<Place> placeByCode) {
    K key = enabled ? entries.encoding.key(record) : null;
    int code = key == null ? 0 : entries.encoding.codeOfRestored(key);
    Place place = placeByCode.apply(code);
    if (key == null
        || Stamps.isOfQuery(key)
        || !entries.encoding.isFoundAgain(key)
        || entries.find(key, code, Tier.Look.WHOLE) != null) {
      regions.kill(place);
      return;
    }
    entries.tier.restore(place, record.deadline());
    if (place.limit() > limit) {
      anyOverLimit = true;
    } else if (record.deadline() > latest && place.limit() != TierRecord.FIXED) {
      entries.tier.renew(place, latest);
    }
  }

  /** Fits what was restored to the present size and limit. */
  void finish() {
    entries.tier.fitSize();
    if (anyOverLimit) {
      entries.tier.records().forEachRemaining(listed -> applyLimit(listed.place().code()));
    }
  }

  /** A limit is not part of a record's mark, so the record is written anew. */
  private void applyLimit(int code) {
    TierRecord record = entries.tier.find(code, Tier.Look.WHOLE);
    while (record != null) {
      if (record.place().limit() > limit) {
        TierRecord limited = record.withLimit(Math.min(record.deadline(), latest), limitOf(record));
        entries.tier.replace(code, record.place(), limited, Entries.ALWAYS);
        record = entries.tier.find(code, Tier.Look.WHOLE);
      } else {
        record = record.next();
      }
    }
  }

  /** A record with no limit does not tell when it was written, but its deadline may go by that. */
  private long limitOf(TierRecord record) {
    return record.place().limit() == Clock.NEVER ? Math.min(limit, record.deadline()) : limit;
  }
}
