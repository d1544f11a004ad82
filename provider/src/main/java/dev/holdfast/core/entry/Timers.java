package dev.holdfast.core.entry;

import dev.holdfast.core.table.Tables;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Finds a segment's expired entries, at no cost to an entry that leaves before its time. Guarded by
 * the segment lock.
 *
 * <p>The segment's hashes are divided into <em>ranges</em> of a few entries, and each range has one
 * timer, which is no later than any of its entries needs. When it goes off, the range is looked
 * through, and the timer is set for the earliest that remains. So a deadline that moves later, or
 * an entry that leaves, changes nothing here, and neither does the usual insertion, whose deadline
 * is the latest yet.
 */
public final class Timers<K, V> {
  private static final int MOST_ENTRIES_PER_RANGE = 8;
  private static final int FAN_OUT_BITS = 3;

  private final Tables<K, Entry<K, V>> tables;
  private final Deadlines deadlines;
  private final int firstHash;

  /** The number of bits in which one range's hashes differ. */
  private int rangeBits;

  /** The ranges' timers, then the earliest of each eight of those, and so on down to one. */
  private long[][] levels = {{Clock.NEVER}};

  /** No timer that is set is later than this. */
  private long latest;

  private int unset = 1;
  private long present;

  /** Entries that have been found due and not yet handed out. Some may have left since. */
  private @Nullable Queue<TimedEntry<K, V>> due;

  /** Takes the hashes to look after: a power of two of them, from a multiple of that. */
  public Timers(Tables<K, Entry<K, V>> tables, Deadlines deadlines, int firstHash, int hashBits) {
    this.tables = tables;
    this.deadlines = deadlines;
    this.firstHash = firstHash;
    this.rangeBits = hashBits;
  }

  /**
   * Sees to it that an entry in the tables falls due soon after its time. Returns {@link #nextTime}
   * if that has come forward, and otherwise {@link Clock#NEVER}.
   */
  public long schedule(TimedEntry<K, V> entry) {
    long time =
        deadlines.clock.roundUp(Math.max(Clock.add(present, 1), deadlines.nextChange(entry)));
    if (unset == 0 && time >= latest) {
      return Clock.NEVER;
    }
    int range = rangeOf(entry.hash);
    if (time >= levels[0][range]) {
      return Clock.NEVER;
    }
    long before = earliest();
    set(range, time);
    return time < before ? time : Clock.NEVER;
  }

  /** Hears, now and then, how many entries the segment has, with a deadline or without. */
  public void fit(int entries) {
    while (entries / MOST_ENTRIES_PER_RANGE > levels[0].length && rangeBits > 0) {
      split();
    }
  }

  /** Returns when there may be something to {@link #poll}, or {@link Clock#NEVER}. */
  public long nextTime() {
    return due != null ? 0 : earliest();
  }

  /** Returns whether there may be something to {@link #poll} now. */
  public boolean isDue(long now) {
    present = Math.max(present, now);
    return nextTime() <= present && nextTime() != Clock.NEVER;
  }

  /**
   * Looks through one range at most. Returns an entry whose time has come, which is to be scheduled
   * again if it stays, or null if that look found none.
   */
  public @Nullable TimedEntry<K, V> poll() {
    if (due == null) {
      lookThrough(earliestRange());
    }
    if (due == null) {
      return null;
    }
    TimedEntry<K, V> entry = due.remove();
    if (due.isEmpty()) {
      due = null;
    }
    return entry.isRetired() ? null : entry;
  }

  private void lookThrough(int range) {
    long[] earliest = {Clock.NEVER};
    Queue<TimedEntry<K, V>> found = new ArrayDeque<>();
    int first = firstHash + (int) ((long) range << rangeBits);
    tables.forEachBetween(
        first,
        first + (int) ((1L << rangeBits) - 1),
        entry -> {
          if (entry instanceof TimedEntry<K, V> timed) {
            long time = deadlines.clock.roundUp(deadlines.nextChange(timed));
            if (time > present || time == Clock.NEVER) {
              earliest[0] = Math.min(earliest[0], time);
            } else {
              found.add(timed);
            }
          }
        });
    set(range, earliest[0]);
    due = found.isEmpty() ? null : found;
  }

  /** Returns the time of the timer that covers the hash. */
  long timerOf(int hash) {
    return levels[0][rangeOf(hash)];
  }

  private int rangeOf(int hash) {
    return (int) (Integer.toUnsignedLong(hash - firstHash) >>> rangeBits);
  }

  private long earliest() {
    return levels[levels.length - 1][0];
  }

  private int earliestRange() {
    int index = 0;
    for (int level = levels.length - 2; level >= 0; level--) {
      index <<= FAN_OUT_BITS;
      while (levels[level][index] != earliest()) {
        index++;
      }
    }
    return index;
  }

  private void set(int range, long time) {
    unset += (time == Clock.NEVER ? 1 : 0) - (levels[0][range] == Clock.NEVER ? 1 : 0);
    latest = time == Clock.NEVER ? latest : Math.max(latest, time);
    levels[0][range] = time;
    for (int level = 1; level < levels.length; level++) {
      int index = range >>> (level * FAN_OUT_BITS);
      levels[level][index] = earliestOf(levels[level - 1], index);
    }
  }

  /** Halves the ranges. Both halves keep the timer, which is at worst too early for one. */
  private void split() {
    long[] old = levels[0];
    int bits = Integer.numberOfTrailingZeros(old.length) + 1;
    long[][] grown = new long[1 + (bits + FAN_OUT_BITS - 1) / FAN_OUT_BITS][];
    grown[0] = new long[2 * old.length];
    Arrays.setAll(grown[0], range -> old[range / 2]);
    for (int level = 1; level < grown.length; level++) {
      long[] below = grown[level - 1];
      grown[level] = new long[Math.max(1, below.length >>> FAN_OUT_BITS)];
      Arrays.setAll(grown[level], index -> earliestOf(below, index));
    }
    levels = grown;
    rangeBits--;
    unset *= 2;
  }

  private static long earliestOf(long[] times, int group) {
    long earliest = Clock.NEVER;
    int end = Math.min(times.length, (group + 1) << FAN_OUT_BITS);
    for (int index = group << FAN_OUT_BITS; index < end; index++) {
      earliest = Math.min(earliest, times[index]);
    }
    return earliest;
  }
}
