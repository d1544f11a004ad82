package dev.holdfast.jcache;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StopwatchTest {
  private final Stopwatch stopwatch = new Stopwatch();

  /** Makes calls of which the first two take five milliseconds and the rest two microseconds. */
  @ParameterizedTest
  @ValueSource(ints = {10, 100, 1000, 100_000})
  void theColdFirstCallsDoNotShowInTheMean(int calls) {
    stopwatch.sampleNext(true);

    for (int call = 1; call <= calls; call++) {
      if (stopwatch.start() != 0) {
        stopwatch.record(call <= 2 ? 5_000_000 : 2_000);
      }
      stopwatch.counted(call);
    }

    assertThat(stopwatch.meanMicros(), is(2f));
  }

  @Test
  void laterSlowCallsDo() {
    IntStream.range(0, 100).forEach(sample -> stopwatch.record(1_000));
    IntStream.range(0, 10).forEach(sample -> stopwatch.record(101_000));

    assertThat(stopwatch.meanMicros(), is(11f));
  }
}
