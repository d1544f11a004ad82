package dev.holdfast.core.entry;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TimerWheelTest {
  private static final long TICK = 1L << TimerWheel.TICK_BITS;

  private final TimerWheel<Integer, Integer> wheel = new TimerWheel<>();

  @Test
  void everyDeadlineFallsDueWithinATickAtAnyScale() {
    Random random = new Random(7);
    List<TimedEntry<Integer, Integer>> waiting = new ArrayList<>();
    long now = 0;
    for (int step = 0; step < 3_000; step++) {
      TimedEntry<Integer, Integer> added = entry(Clock.add(now, anyLength(random, 62)));
      wheel.schedule(added, added.deadline());
      waiting.add(added);
      if (random.nextInt(4) == 0) {
        TimerWheel.cancel(waiting.remove(random.nextInt(waiting.size())));
      }
      now += anyLength(random, 52);
      wheel.advance(now);
      for (var due = wheel.poll(); due != null; due = wheel.poll()) {
        if (due.deadline() > now) {
          wheel.schedule(due, due.deadline());
        } else {
          assertThat("fell due once, and was not cancelled", waiting.remove(due), is(true));
        }
      }
      for (TimedEntry<Integer, Integer> entry : waiting) {
        assertThat(entry.deadline(), greaterThan(now - TICK));
        assertThat(wheel.nextTurn() - TICK, lessThanOrEqualTo(Math.max(now, entry.deadline())));
      }
    }
  }

  @Test
  void aDistantDeadlineIsLookedAtOncePerLevel() {
    long deadline = 100_000 * TICK + 5;
    TimedEntry<Integer, Integer> entry = entry(deadline);
    wheel.schedule(entry, deadline);
    int looks = 0;
    for (long now = 0; now < deadline; now += TICK) {
      wheel.advance(now);
      if (wheel.poll() != null) {
        looks++;
        wheel.schedule(entry, deadline);
      }
    }
    assertThat(looks, is(2));
  }

  private static long anyLength(Random random, int maxBits) {
    return random.nextLong(1L << random.nextInt(maxBits));
  }

  private static TimedEntry<Integer, Integer> entry(long deadline) {
    return new TimedEntry<>(0, 0, 0, 1, deadline);
  }
}
