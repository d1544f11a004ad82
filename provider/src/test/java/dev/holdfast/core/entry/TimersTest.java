package dev.holdfast.core.entry;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;

import dev.holdfast.core.table.Keys;
import dev.holdfast.core.table.Tables;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimersTest {
  private final Tables<Integer, Entry<Integer, Integer>> tables =
      new Tables<>(new Keys<>(8, null, null));
  private final Deadlines deadlines =
      new Deadlines(
          new Timing(Clock.system(/* coarse= */ false), false, false, Clock.NEVER, Clock.NEVER, 0));
  private final List<TimedEntry<Integer, Integer>> waiting = new ArrayList<>();
  private Timers<Integer, Integer> timers = new Timers<>(tables, deadlines, 0, Integer.SIZE);

  /** The segments are the whole cache, its upper half and one table; few hashes mean a spill. */
  @ParameterizedTest
  @CsvSource({"0, 32, 1000000", "-2147483648, 31, 1000000", "1610612736, 29, 1000000", "0, 32, 5"})
  void everyDeadlineFallsDueWithinATickAtAnyScale(int firstHash, int hashBits, int hashes) {
    timers = new Timers<>(tables, deadlines, firstHash, hashBits);
    Random random = new Random(7);
    long now = 0;
    for (int key = 0; key < 3_000; key++) {
      int hash = firstHash + (Keys.spread(random.nextInt(hashes)) >>> (Integer.SIZE - hashBits));
      long known = timers.nextTime();
      long reported = add(key, hash, Clock.add(now, anyLength(random, 63)));
      assertThat(timers.nextTime(), is(Math.min(known, reported)));
      TimedEntry<Integer, Integer> any = waiting.get(random.nextInt(waiting.size()));
      switch (random.nextInt(8)) {
        case 0 -> remove(any);
        case 1 -> any.extendTo(Clock.add(any.deadline(), anyLength(random, 55)));
        default -> {}
      }
      now += anyLength(random, 52);
      var unused = sweep(now);
      for (TimedEntry<Integer, Integer> entry : waiting) {
        assertThat(entry.deadline(), greaterThan(now - Clock.TIMER_STEP));
        assertThat(timers.nextTime() - Clock.TIMER_STEP, lessThanOrEqualTo(entry.deadline()));
      }
    }
  }

  @Test
  void entriesThatLeftEarlyCostOneLookForEachRangeAndThenNothingIsDue() {
    for (int key = 0; key < 1_600; key++) {
      var unused = add(key, Keys.spread(key), (100 + key) * Clock.TIMER_STEP);
    }
    List.copyOf(waiting).forEach(this::remove);

    assertThat(sweep(99 * Clock.TIMER_STEP), is(0));
    assertThat(sweep(2_000 * Clock.TIMER_STEP), is(256));
    assertThat(timers.nextTime(), is(Clock.NEVER));
  }

  @Test
  void anEntryThatLeavesWhileItsNeighboursAreHandedOutIsPassedOver() {
    for (int key = 0; key < 3; key++) {
      var unused = add(key, Keys.spread(key), 1);
    }
    assertThat(timers.isDue(Clock.TIMER_STEP), is(true));
    remove(timers.poll());
    remove(waiting.get(0));

    var unused = sweep(Clock.TIMER_STEP);
    assertThat(waiting, is(List.of()));
  }

  /** Removes what is handed out, and returns the number of polls. */
  private int sweep(long now) {
    int polls = 0;
    for (; timers.isDue(now); polls++) {
      TimedEntry<Integer, Integer> due = timers.poll();
      if (due != null) {
        assertThat(due.deadline(), lessThanOrEqualTo(now));
        remove(due);
      }
    }
    return polls;
  }

  private long add(int key, int hash, long deadline) {
    TimedEntry<Integer, Integer> entry = new TimedEntry<>(key, hash, 0, 1, deadline);
    tables.add(entry);
    waiting.add(entry);
    timers.fit(waiting.size());
    return timers.schedule(entry);
  }

  private void remove(TimedEntry<Integer, Integer> entry) {
    assertThat("it is still there", waiting.remove(entry), is(true));
    tables.remove(entry);
    entry.retire(/* counted= */ false);
  }

  private static long anyLength(Random random, int maxBits) {
    return random.nextLong(1L << random.nextInt(maxBits));
  }
}
