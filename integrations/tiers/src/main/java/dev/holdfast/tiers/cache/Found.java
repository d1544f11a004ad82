package dev.holdfast.tiers.cache;

import dev.holdfast.tiers.records.Place;
import dev.holdfast.tiers.records.TierRecord;

/** A record, and its key as it was decoded. */
record Found<K>(K key, TierRecord record) {
  Place place() {
    return record.place();
  }

  long deadline() {
    return record.deadline();
  }

  /** Returns whether its time to live is its own, which reads do not change. */
  boolean isFixed() {
    return place().limit() == TierRecord.FIXED;
  }
}
