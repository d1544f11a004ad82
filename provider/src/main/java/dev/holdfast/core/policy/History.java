package dev.holdfast.core.policy;

import dev.holdfast.core.table.Keys;

/**
 * What a segment remembers of its evicted keys: ten records for every three entries, an int each,
 * in groups of eight that forget their oldest. Guarded by the segment lock.
 *
 * <pre>
 *   13 bits       1 bit           3 bits   8 bits             7 bits
 *   fingerprint   left protected  uses     tick of last use   stamp: evictions from that queue
 * </pre>
 *
 * <p>One new key in a thousand is taken for an old one, and the tick wraps after sixteen
 * capacities' worth of insertions, which few records outlive. Either mistake misplaces one entry.
 */
final class History {
  static final int ABSENT = 0;
  static final int MAX_USES = 7;

  /** How often the clock ticks while a capacity's worth of weight is inserted. */
  static final int TICKS_PER_CAPACITY = 16;

  private static final int GROUP = 8;
  private static final int FINGERPRINT_SHIFT = 19;
  private static final int PROTECTED = 1 << 18;
  private static final int USES_SHIFT = 15;
  private static final int TICK_SHIFT = 7;
  private static final int TICK_MASK = (1 << 8) - 1;
  private static final int STAMP_MASK = (1 << 7) - 1;

  /** How often a queue's stamp changes while it evicts as many entries as the segment holds. */
  private static final int STAMPS_PER_CAPACITY = 32;

  /** In a small weighted cache the number of entries swings by this much all the time. */
  private static final int SWING = 32;

  private final int[] records;
  private final int entries;
  private final int evictionsPerStamp;
  private final int[] stamps = new int[2];
  private final int[] evictions = new int[2];

  History(int entries) {
    this.entries = entries;
    long groups = entries * 10L / 3 / GROUP;
    this.records =
        new int[(int) Math.max(1, Math.min(groups, Integer.MAX_VALUE / 2 / GROUP)) * GROUP];
    this.evictionsPerStamp = Math.max(1, entries / STAMPS_PER_CAPACITY);
  }

  /** Returns whether this history is about the right size for that many entries. */
  boolean suits(int actualEntries) {
    return actualEntries / 2 <= entries && actualEntries >= entries - entries / 4 - SWING;
  }

  void add(int hash, int tick, int age, int uses, boolean leftProtected) {
    int queue = leftProtected ? 1 : 0;
    evictions[queue]++;
    if (evictions[queue] == evictionsPerStamp) {
      evictions[queue] = 0;
      stamps[queue]++;
    }
    long mixed = mix(hash);
    int start = groupStart(mixed);
    System.arraycopy(records, start, records, start + 1, GROUP - 1);
    records[start] =
        fingerprint(mixed) << FINGERPRINT_SHIFT
            | (leftProtected ? PROTECTED : 0)
            | uses << USES_SHIFT
            | ((tick - Math.min(age, TICK_MASK / 2)) & TICK_MASK) << TICK_SHIFT
            | (stamps[queue] & STAMP_MASK);
  }

  /** Removes and returns the record of the key with this hash, or returns {@link #ABSENT}. */
  int take(int hash) {
    long mixed = mix(hash);
    int fingerprint = fingerprint(mixed);
    int last = groupStart(mixed) + GROUP - 1;
    for (int i = last - GROUP + 1; i <= last; i++) {
      int record = records[i];
      if (record >>> FINGERPRINT_SHIFT == fingerprint) {
        System.arraycopy(records, i + 1, records, i, last - i);
        records[last] = ABSENT;
        return record;
      }
    }
    return ABSENT;
  }

  /** Returns whether the key left under its queue's present stamp or the one before. */
  boolean isRecent(int record) {
    return ((stamps[leftProtected(record) ? 1 : 0] - record) & STAMP_MASK) <= 1;
  }

  static boolean leftProtected(int record) {
    return (record & PROTECTED) != 0;
  }

  static int uses(int record) {
    return (record >>> USES_SHIFT) & MAX_USES;
  }

  /** Returns the ticks since the key's last use. */
  static int age(int record, int tick) {
    return (tick - (record >>> TICK_SHIFT)) & TICK_MASK;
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
