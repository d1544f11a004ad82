package dev.holdfast.runtime;

import static java.time.Duration.ofMinutes;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasSize;

import dev.holdfast.testing.FakeClock;
import dev.holdfast.testing.Warnings;
import java.util.List;
import java.util.logging.LogRecord;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RepeatedWarningTest {
  @Test
  void itLogsThreeAMinuteAndThenSaysHowManyItLeftOut() {
    FakeClock clock = new FakeClock();
    RepeatedWarning warning = new RepeatedWarning("repeated", clock);
    try (Warnings warnings = new Warnings()) {
      IntStream.range(0, 1000).forEach(failure -> warning.log("down", null));
      clock.advance(ofMinutes(1));
      warning.log("down", null);

      List<String> lines = warnings.about("repeated").stream().map(LogRecord::getMessage).toList();
      assertThat(lines, hasSize(4));
      assertThat(lines.get(2), containsString("further failures are only counted"));
      assertThat(lines.get(3), containsString("997 failures"));
    }
  }
}
