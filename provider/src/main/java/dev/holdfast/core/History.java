package dev.holdfast.core;

/**
 * What a segment remembers of its evicted keys: three records for each entry, an int each, in
 * groups of eight that forget their oldest. Guarded by the segment lock.
 *
 * <p>A record holds, from the top: 13 bits of the key's hash, the queue it left, the low 10 bits of
 * the tick of its last use, and 8 bits of a count of that queue's evictions.
 */
final class History {
  static final int ABSENT = 0;

  private static final int RECORDS_PER_ENTRY = 3;
  private static final int GROUP = 8;
  private static final int FINGERPRINT_SHIFT = 19;
  private static final int PROTECTED = 1 << 18;
  private static final int TICK_SHIFT = 8;
  private static final int TICK_MASK = (1 << 10) - 1;
  private static final int STAMP_MASK = (1 << 8) - 1;

  /** A stamp lasts a fortieth of the entries' number in evictions, and four stamps are recent. */
  private static final int STAMPS_PER_CAPACITY = 40;

  private static final int RECENT_STAMPS = 4;

  private final int[] records;
  private final int entries;
  private final int evictionsPerStamp;
  private final int[] stamps = new int[2];
  private final int[] evictions = new int[2];

  History(int entries) {
    this.entries = entries;
    this.records = new int[(int) ((long) entries * RECORDS_PER_ENTRY / GROUP + 1) * GROUP];
    this.evictionsPerStamp = Math.max(1, entries / STAMPS_PER_CAPACITY);
  }

  /** Returns whether this history is about the right size for that many entries. */
  boolean suits(int actualEntries) {
    return actualEntries / 2 <= entries && actualEntries >= entries / 4;
  }

  void add(int hash, int tick, int age, boolean leftProtected) {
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

  /** Returns whether the key was among its queue's last evictions, a tenth of the entries. */
  boolean isRecent(int record) {
    return ((stamps[leftProtected(record) ? 1 : 0] - record) & STAMP_MASK) < RECENT_STAMPS;
  }

  static boolean leftProtected(int record) {
    return (record & PROTECTED) != 0;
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
