package dev.holdfast.core.policy;

import dev.holdfast.core.entry.Entry;

/**
 * The adaptive policy's clock, which insertions drive. A <em>turnover</em> is the time in which a
 * capacity's worth of weight is inserted: about as long as LRU could keep an idle entry. Ticks
 * order entries by recency, and the coarser <em>periods</em> measure ages and count uses.
 *
 * <p>{@link Entry#last} holds the tick of the entry's last hit or insertion, above a bit that says
 * that it has had no hit yet. Ticks wrap, so they are compared by subtraction.
 */
final class Ticks {
  static final int PERIODS_PER_TURNOVER = 16;

  private static final int TICKS_PER_PERIOD = 4;
  static final int TICKS_PER_TURNOVER = TICKS_PER_PERIOD * PERIODS_PER_TURNOVER;

  private static final int UNTOUCHED = 1;

  /** Written under the segment lock and read without it; a stale value only delays a mark. */
  private int now;

  private double partOfTick;

  /** Moves the clock on for an insertion of that share of the capacity. */
  void advance(double share) {
    partOfTick += share * TICKS_PER_TURNOVER;
    int whole = (int) partOfTick;
    partOfTick -= whole;
    now += whole;
  }

  int now() {
    return now;
  }

  int period() {
    return now >>> Integer.numberOfTrailingZeros(TICKS_PER_PERIOD);
  }

  /** Returns the {@link Entry#last} of an entry that is hit now. */
  short hitMark() {
    return (short) (now << 1);
  }

  /** Returns the {@link Entry#last} of an entry that is inserted now. */
  short insertionMark() {
    return (short) (hitMark() | UNTOUCHED);
  }

  static boolean isUntouched(Entry<?, ?> entry) {
    return (entry.last & UNTOUCHED) != 0;
  }

  /** Returns the tick of the entry's last hit or insertion. */
  int of(Entry<?, ?> entry) {
    int tick = now;
    return tick - ((tick - (entry.last >> 1)) & Short.MAX_VALUE);
  }

  /** Returns how many periods have begun since the entry's last hit or insertion. */
  int age(Entry<?, ?> entry) {
    return age(entry, hitMark());
  }

  /** The same, as of a {@link #hitMark}. */
  static int age(Entry<?, ?> entry, int mark) {
    int periodStart = (entry.last >> 1) & -TICKS_PER_PERIOD;
    return (((mark >> 1) - periodStart) & Short.MAX_VALUE) / TICKS_PER_PERIOD;
  }
}
