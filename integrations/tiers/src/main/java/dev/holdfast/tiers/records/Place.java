package dev.holdfast.tiers.records;

/**
 * Where a record was seen, and enough of it to rewrite its deadline. Regions are only appended to,
 * so a place never comes to mean another record.
 *
 * @param code the hash of its key in this process
 * @param keyCheck see {@link TierRecord#keyCheck}
 * @param limit the latest deadline that reads may give it, or {@link TierRecord#FIXED}
 */
public record Place(int code, Region region, int address, int size, int keyCheck, long limit) {
  /** Returns what tells its record from others, wherever that has moved. */
  long identity() {
    return (long) code << Integer.SIZE | Integer.toUnsignedLong(keyCheck);
  }
}
