package dev.holdfast.runtime;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import dev.holdfast.testing.FakeClock;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class FreezeAwareTimeTest {
  private final FakeClock monotonic = new FakeClock();
  private final AtomicLong wallMillis = new AtomicLong(1_700_000_000_000L);
  private final FreezeAwareTime time = new FreezeAwareTime(monotonic, wallMillis::get);
  private final long origin = time.getAsLong();

  private Duration elapsed() {
    return Duration.ofNanos(time.getAsLong() - origin);
  }

  @Test
  void aPauseThatBothClocksSawCountsOnce() {
    monotonic.advance(ofHours(1));
    wallMillis.addAndGet(ofHours(1).toMillis());

    assertThat(elapsed(), is(ofHours(1)));
  }

  @Test
  void aFreezeThatStoppedTheMonotonicClockCounts() {
    wallMillis.addAndGet(ofHours(1).toMillis());
    assertThat(elapsed(), is(ofHours(1)));

    wallMillis.addAndGet(ofHours(2).toMillis());
    assertThat(elapsed(), is(ofHours(3)));
  }

  @Test
  void shortFreezesAddUp() {
    for (int freeze = 0; freeze < 300; freeze++) {
      wallMillis.addAndGet(20);
      elapsed();
    }

    assertThat(elapsed(), is(ofSeconds(6)));
  }

  @Test
  void aWallClockThatIsPutBackChangesNothingAndHidesNoLaterFreeze() {
    wallMillis.addAndGet(-ofHours(5).toMillis());
    assertThat(elapsed(), is(Duration.ZERO));

    wallMillis.addAndGet(ofHours(1).toMillis());
    assertThat(elapsed(), is(ofHours(1)));
  }
}
