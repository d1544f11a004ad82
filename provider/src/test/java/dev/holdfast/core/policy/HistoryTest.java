package dev.holdfast.core.policy;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HistoryTest {
  private static final int ENTRIES = 3200;

  private final History history = new History(ENTRIES);

  @Test
  void aRecordGivesBackWhatWentInOnce() {
    for (int tick : new int[] {0, 255, 256, -1, -16_384}) {
      for (int uses = 0; uses <= History.MAX_USES; uses++) {
        history.add(42, tick, 5, uses, uses % 2 == 0);

        int record = history.take(42);

        assertThat(History.age(record, tick + 3), is(8));
        assertThat(History.uses(record), is(uses));
        assertThat(History.leftProtected(record), is(uses % 2 == 0));
        assertThat(history.take(42), is(History.ABSENT));
      }
    }
  }

  @Test
  void aVeryOldKeyDoesNotLookYoung() {
    history.add(42, 1000, 256, 0, true);

    assertThat(History.age(history.take(42), 1000), greaterThan(100));
  }

  @Test
  void theLatestKeysAreKeptAndStrangersSeldomMatch() {
    evict(20 * ENTRIES);

    assertThat(found(19 * ENTRIES, 20 * ENTRIES), greaterThan(ENTRIES * 98L / 100));
    assertThat(found(0, 10 * ENTRIES), lessThan(10L * ENTRIES / 500));
  }

  @Test
  void onlyItsOwnQueuesEvictionsMakeAKeyLessRecent() {
    history.add(-1, 0, 0, 0, true);
    history.add(-2, 0, 0, 0, false);
    evict(ENTRIES / 16);

    assertThat(history.isRecent(history.take(-1)), is(true));
    assertThat(history.isRecent(history.take(-2)), is(false));
  }

  @Test
  void aHistorySuitsOnlyASegmentOfAboutItsSize() {
    assertThat(history.suits(ENTRIES * 9 / 10), is(true));
    assertThat(history.suits(ENTRIES / 2), is(false));
    assertThat(history.suits(ENTRIES * 3), is(false));
  }

  private void evict(int keys) {
    IntStream.range(0, keys).forEach(hash -> history.add(hash, 0, 0, 0, false));
  }

  private long found(int from, int to) {
    return IntStream.range(from, to).filter(hash -> history.take(hash) != History.ABSENT).count();
  }
}
