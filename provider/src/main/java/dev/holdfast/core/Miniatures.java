package dev.holdfast.core;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.entry.Entry;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * One cache in {@link Miniature} at half, once and twice its size, and in a shared budget also at
 * the size of all of that. They see one sample of the keys, so their differences are far more exact
 * than their own hit ratios. The last sees a part of the sample. Its {@link Forecast}'s lock guards
 * it.
 */
final class Miniatures {
  /** The rate of a sample that has every key. */
  static final long ALL = 1L << Integer.SIZE;

  private final Miniature half;
  private final Miniature once;
  private final Miniature twice;
  private final Miniature whole;

  /** How many hashes in {@link #ALL} each sample takes. */
  long rate;

  private long wholeRate;
  private int lastMissed;

  /** Reads of the real cache, and those that each would have answered better than {@link #once}. */
  static final class Tally {
    double reads;
    double half;
    double twice;
    double whole;
  }

  /** Since the statistics were cleared, and since the last round of the shared budget. */
  Tally ever = new Tally();

  Tally lately = new Tally();

  Miniatures(Sizing sizing, Clock clock) {
    half = new Miniature(sizing, clock);
    once = new Miniature(sizing, clock);
    twice = new Miniature(sizing, clock);
    whole = new Miniature(sizing, clock);
  }

  /** The constants only have to be odd, and to keep the hash 0, often a hot key's, out of most. */
  static boolean isSampled(int hash, long rate) {
    return Integer.toUnsignedLong(hash * 0x2C1B3C6D + 0x7F4A7C15) < rate;
  }

  /** Fits them to a size, with samples of about those rates. A budget of 0 is none. */
  void fit(long size, double wantedRate, long budget) {
    long before = rate;
    long wholeBefore = wholeRate;
    rate = steady(rate, wantedRate);
    wholeRate =
        budget == 0
            ? 0
            : Math.min(rate, steady(wholeRate, wantedRate * 2 * (double) size / (double) budget));
    IntPredicate stays = rate < before ? hash -> isSampled(hash, rate) : null;
    double scaled = (double) size * (double) rate / ALL;
    half.resize(Math.round(scaled / 2), stays);
    once.resize(Math.round(scaled), stays);
    twice.resize(Math.round(scaled * 2), stays);
    whole.resize(
        Math.round((double) budget * (double) wholeRate / ALL),
        wholeRate < wholeBefore ? hash -> isSampled(hash, wholeRate) : null);
  }

  /** A rate changes only when it is well off, since keys that join the sample start cold. */
  private static long steady(long rate, double wanted) {
    long exact = (long) Math.max(1, Math.min(ALL, wanted * ALL));
    return exact > rate + rate / 2 || rate > exact + exact / 2 ? exact : rate;
  }

  void hit(Entry<?, ?> entry) {
    if (entry.weight() > 0) {
      boolean inWhole = isSampled(entry.hash, wholeRate);
      count(
          entry.hash,
          half.read(entry),
          once.read(entry),
          twice.read(entry),
          inWhole && whole.read(entry));
    }
  }

  /** One miss may be told of several times before its put. */
  void miss(int hash) {
    if (hash != lastMissed) {
      lastMissed = hash;
      count(
          hash,
          half.read(hash),
          once.read(hash),
          twice.read(hash),
          isSampled(hash, wholeRate) && whole.read(hash));
    }
  }

  private void count(int hash, boolean inHalf, boolean inOnce, boolean inTwice, boolean inWhole) {
    double each = (double) ALL / (double) rate;
    double byHalf = Boolean.compare(inHalf, inOnce) * each;
    double byTwice = Boolean.compare(inTwice, inOnce) * each;
    ever.half += byHalf;
    ever.twice += byTwice;
    lately.reads += each;
    lately.half += byHalf;
    lately.twice += byTwice;
    if (isSampled(hash, wholeRate)) {
      lately.whole += Boolean.compare(inWhole, inOnce) * (double) ALL / (double) wholeRate;
    }
  }

  void write(Entry<?, ?> entry) {
    boolean afterMiss = entry.hash == lastMissed;
    lastMissed = afterMiss ? ~entry.hash : lastMissed;
    half.write(entry, afterMiss);
    once.write(entry, afterMiss);
    twice.write(entry, afterMiss);
    if (isSampled(entry.hash, wholeRate)) {
      whole.write(entry, afterMiss);
    }
  }

  void remove(int hash) {
    for (Miniature each : List.of(half, once, twice, whole)) {
      each.remove(hash);
    }
  }

  void clear() {
    for (Miniature each : List.of(half, once, twice, whole)) {
      each.resize(1, hash -> false);
    }
  }

  /** Returns how much the cache would hold if it had the whole budget. */
  double reach() {
    return wholeRate == 0 ? 0 : (double) whole.weight() * ALL / (double) wholeRate;
  }
}
