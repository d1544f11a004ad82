package dev.holdfast.core.policy;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.table.Keys;

/**
 * What a segment remembers of its evicted keys: ten records for every three entries, an int each,
 * in groups of eight that forget their oldest. Guarded by the segment lock, except for {@link
 * #find}.
 *
 * <pre>
 *   13 bits       1 bit       3 bits   8 bits               7 bits
 *   fingerprint   protected   uses     period of last use   stamp
 * </pre>
 *
 * <p>The stamp counts evictions, of entries that had been protected or of the others. One new key
 * in a thousand is taken for an old one, and the period wraps after sixteen turnovers, which few
 * records outlive. Either mistake misplaces one entry.
 */
final class History {
  static final int ABSENT = 0;

  private static final int GROUP = 8;
  private static final int FINGERPRINT_SHIFT = 19;
  private static final int PROTECTED = 1 << 18;
  private static final int USES_SHIFT = 15;
  private static final int PERIOD_SHIFT = 7;
  private static final int PERIOD_MASK = (1 << 8) - 1;
  private static final int STAMP_MASK = (1 << 7) - 1;

  /** How often a stamp changes while it counts as many evictions as the segment has entries. */
  private static final int STAMPS_PER_CAPACITY = 16;

  /** In a small weighted cache the number of entries swings by this much all the time. */
  private static final int SWING = 32;

  private static final int EVICTIONS_PER_REVIEW = 32;

  private final int[] records;
  private final int entries;
  private final int evictionsPerStamp;
  private final int[] stamps = new int[2];
  private final int[] evictions = new int[2];
  private int evictionsToReview = EVICTIONS_PER_REVIEW;

  History(int entries) {
    this.entries = entries;
    long groups = entries * 10L / 3 / GROUP;
    this.records =
        new int[(int) Math.max(1, Math.min(groups, Integer.MAX_VALUE / 2 / GROUP)) * GROUP];
    this.evictionsPerStamp = Math.max(1, entries / STAMPS_PER_CAPACITY);
  }

  /**
   * Hears of an eviction, and returns true now and then: counting a policy's entries takes a while.
   */
  boolean isDueForReview() {
    if (--evictionsToReview > 0) {
      return false;
    }
    evictionsToReview = Math.max(EVICTIONS_PER_REVIEW, evictionsPerStamp);
    return true;
  }

  /** Returns whether this history is about the right size for that many entries. */
  boolean suits(int actualEntries) {
    return actualEntries / 2 <= entries && actualEntries >= entries - entries / 4 - SWING;
  }

  /** Records a victim that has been idle for so many periods. */
  void add(Entry<?, ?> victim, int period, int age) {

    int kind = Notes.wasProtected(victim) ? 1 : 0;
    evictions[kind]++;
    if (evictions[kind] == evictionsPerStamp) {
      evictions[kind] = 0;
      stamps[kind]++;
    }
    long mixed = mix(victim.hash);
    int start = groupStart(mixed);
    System.arraycopy(records, start, records, start + 1, GROUP - 1);
    records[start] =
        fingerprint(mixed) << FINGERPRINT_SHIFT
            | (Notes.wasProtected(victim) ? PROTECTED : 0)
            | Notes.uses(victim) << USES_SHIFT
            | ((period - Math.min(age, PERIOD_MASK / 2)) & PERIOD_MASK) << PERIOD_SHIFT
            | (stamps[kind] & STAMP_MASK);
  }

  /**
   * Returns the record of the key with this hash, or {@link #ABSENT}. It needs no lock, but may
   * overlook a record that a writer is moving.
   */
  int find(int hash) {
    long mixed = mix(hash);
    int fingerprint = fingerprint(mixed);
    int start = groupStart(mixed);
    for (int i = 0; i < GROUP; i++) {
      int record = records[start + i];
      if (record >>> FINGERPRINT_SHIFT == fingerprint) {
        return record;
      }
    }
    return ABSENT;
  }

  /** Like {@link #find}, and removes the record. */
  int take(int hash) {
    int record = find(hash);
    if (record != ABSENT) {
      int start = groupStart(mix(hash));
      int moved = ABSENT;
      for (int i = start + GROUP - 1; moved != record; i--) {
        int next = records[i];
        records[i] = moved;
        moved = next;
      }
    }
    return record;
  }

  /** Returns whether the key left under the present stamp of its kind or the one before. */
  boolean isRecent(int record) {
    return ((stamps[wasProtected(record) ? 1 : 0] - record) & STAMP_MASK) <= 1;
  }

  static boolean wasProtected(int record) {
    return (record & PROTECTED) != 0;
  }

  static int uses(int record) {
    return (record >>> USES_SHIFT) & Notes.MAX_USES;
  }

  /** Returns the periods since the key's last use. */
  static int age(int record, int period) {
    return (period - (record >>> PERIOD_SHIFT)) & PERIOD_MASK;
  }

  private int groupStart(long mixed) {
    return Keys.index((int) (mixed >>> Integer.SIZE), records.length / GROUP) * GROUP;
  }

  private static int fingerprint(long mixed) {
    return Math.max(1, (int) mixed >>> FINGERPRINT_SHIFT);
  }

  private static long mix(int hash) {
    return (hash ^ (hash >>> 15)) * 0xD1342543DE82EF95L;
  }
}
