package dev.holdfast.core.policy;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.not;

import dev.holdfast.core.entry.Entry;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HistoryTest {
  private static final int ENTRIES = 3200;

  private final History history = new History(ENTRIES);

  @Test
  void aRecordGivesBackWhatWentInOnce() {
    for (int period : new int[] {0, 255, 256, -1, -16_384}) {
      for (int uses = 0; uses <= Notes.MAX_USES; uses++) {
        Entry<Integer, Integer> victim = victim(42, uses % 2 == 0);
        Notes.count(victim, uses, 0);
        history.add(victim, period, 5);

        int record = history.take(42);

        assertThat(History.age(record, period + 3), is(8));
        assertThat(History.uses(record), is(uses));
        assertThat(History.wasProtected(record), is(uses % 2 == 0));
        assertThat(history.take(42), is(History.ABSENT));
      }
    }
  }

  @Test
  void findingARecordLeavesItThere() {
    history.add(victim(42, false), 0, 0);

    int record = history.find(42);

    assertThat(record, not(History.ABSENT));
    assertThat(history.take(42), is(record));
    assertThat(history.find(42), is(History.ABSENT));
  }

  @Test
  void aVeryOldKeyDoesNotLookYoung() {
    history.add(victim(42, true), 1000, 256);

    assertThat(History.age(history.take(42), 1000), greaterThan(100));
  }

  @Test
  void theLatestKeysAreKeptAndStrangersSeldomMatch() {
    evict(20 * ENTRIES);

    assertThat(found(19 * ENTRIES, 20 * ENTRIES), greaterThan(ENTRIES * 98L / 100));
    assertThat(found(0, 10 * ENTRIES), lessThan(10L * ENTRIES / 500));
  }

  @Test
  void onlyEvictionsOfItsOwnKindMakeAKeyLessRecent() {
    history.add(victim(-1, true), 0, 0);
    history.add(victim(-2, false), 0, 0);
    evict(ENTRIES / 8);

    assertThat(history.isRecent(history.take(-1)), is(true));
    assertThat(history.isRecent(history.take(-2)), is(false));
  }

  @Test
  void aHistorySuitsOnlyASegmentOfAboutItsSize() {
    assertThat(history.suits(ENTRIES * 9 / 10), is(true));
    assertThat(history.suits(ENTRIES / 2), is(false));
    assertThat(history.suits(ENTRIES * 3), is(false));
  }

  private static Entry<Integer, Integer> victim(int hash, boolean wasProtected) {
    Entry<Integer, Integer> entry = new Entry<>(hash, hash, hash, 1);
    if (wasProtected) {
      Notes.setProtected(entry);
    }
    return entry;
  }

  private void evict(int keys) {
    IntStream.range(0, keys).forEach(hash -> history.add(victim(hash, false), 0, 0));
  }

  private long found(int from, int to) {
    return IntStream.range(from, to).filter(hash -> history.take(hash) != History.ABSENT).count();
  }
}
