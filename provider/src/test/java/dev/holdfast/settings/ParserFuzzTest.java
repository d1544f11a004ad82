package dev.holdfast.settings;

import static dev.holdfast.settings.Fixtures.LOADER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.holdfast.HoldfastConfiguration;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Any text gives the right value or a clear error. The seed is fixed, so a failure repeats. */
class ParserFuzzTest {
  private static final int ROUNDS = 3_000;
  private static final List<String> PIECES =
      List.of(
          "0",
          "1",
          "7",
          "000",
          "9223372036854775807",
          "_",
          ".",
          ",",
          "-",
          "+",
          " ",
          "e",
          "ms",
          "s",
          "m",
          "H",
          "d",
          "P",
          "T",
          "PT",
          "never",
          "*",
          "[]",
          "$",
          "\n",
          "\0",
          "\\",
          "%",
          "\u0663",
          "\ud800",
          "\u0130");

  private final Random random = new Random(107);

  @Test
  void anyValueOfAnySettingIsAppliedOrClearlyRefused() {
    int applied = 0;
    for (Setting setting : SettingTable.ROWS) {
      for (int i = 0; i < ROUNDS / 3; i++) {
        applied += isAppliedOrClearlyRefused(setting, noise(PIECES, 4)) ? 1 : 0;
      }
    }
    assertThat(applied, greaterThan(100));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1", "1_", ",000", "1 ", "a.", "[]", "PT1"})
  void aVeryLongValueIsNoHarder(String piece) {
    for (Setting setting : SettingTable.ROWS) {
      assertFalse(isAppliedOrClearlyRefused(setting, "1" + piece.repeat(20_000) + "!"));
    }
  }

  @Test
  void aSizeIsTheNumberWritten() {
    for (int i = 0; i < ROUNDS; i++) {
      long size = random.nextLong() >>> random.nextInt(1, 64);

      assertThat(Values.size(withUnderscores(size)), is(size));
    }
  }

  @Test
  void aDurationIsTheTimeWrittenOrSaturates() {
    var units = List.of("ms", "s", "m", "h", "d");
    long[] millis = {1, 1_000, 60_000, 3_600_000, 86_400_000};
    for (int i = 0; i < ROUNDS; i++) {
      long amount = random.nextLong() >>> random.nextInt(1, 64);
      int unit = random.nextInt(units.size());
      String text = withUnderscores(amount) + units.get(unit);
      long nanos =
          BigInteger.valueOf(amount)
              .multiply(BigInteger.valueOf(millis[unit] * 1_000_000))
              .min(BigInteger.valueOf(Long.MAX_VALUE))
              .longValueExact();

      var parsed = new HoldfastConfiguration<>().setExpireAfterWrite(Values.duration(text).get());

      assertThat(text, parsed.getExpireAfterWrite().toNanos(), is(nanos));
      assertThat(
          Values.duration(Duration.ofNanos(nanos).toString()).get(), is(Duration.ofNanos(nanos)));
    }
  }

  @Test
  void aPatternMatchesAsItsRegularExpressionWould() {
    int matches = 0;
    for (int i = 0; i < ROUNDS * 5; i++) {
      String pattern = noise(List.of("a", "b", ".", "$", "*", "*"), 6);
      String name = noise(List.of("a", "a", "b", ".", "$"), 6);
      boolean expected = name.matches("\\Q" + pattern.replace("*", "\\E.*\\Q") + "\\E");

      assertThat(pattern + " on " + name, Scope.of(pattern, false).matches(name), is(expected));
      matches += expected ? 1 : 0;
    }
    assertThat(matches, greaterThan(500));
  }

  @Test
  void aPatternThatWouldBacktrackForEverIsAnswered() {
    assertFalse(Scope.of("*a".repeat(1_000) + "*b*", false).matches("a".repeat(10_000)));
  }

  @Test
  void aDamagedFileIsReadOrClearlyRefused() throws IOException {
    byte[] sound =
        "holdfast.default.max-size=10\nholdfast.cache.a.*.refresh-after=1m\n".getBytes(UTF_8);
    int refused = 0;
    for (int i = 0; i < ROUNDS; i++) {
      byte[] damaged = sound.clone();
      for (int n = random.nextInt(1, 4); n > 0; n--) {
        damaged[random.nextInt(damaged.length)] = (byte) random.nextInt(128);
      }
      try {
        SettingsFile.read(new ByteArrayInputStream(damaged), "fuzzed").forEach(Rule::parse);
      } catch (CacheException e) {
        assertThat(e.getMessage(), stringContainsInOrder("fuzzed", "; "));
        refused++;
      }
    }
    assertThat(refused, greaterThan(ROUNDS / 2));
  }

  private static boolean isAppliedOrClearlyRefused(Setting setting, String value) {
    String key = "holdfast.default." + setting.name();
    try {
      Rule.parse(new Property(key, value, "fuzzed"))
          .apply("a", new HoldfastConfiguration<>(), new ClassFinder(LOADER));
      return true;
    } catch (CacheException e) {
      assertThat(e.getMessage(), stringContainsInOrder(key, "(fuzzed); "));
      assertThat(e.getMessage(), not(containsString("\n")));
      assertThat(e.getMessage().length(), lessThan(2_000));
      return false;
    }
  }

  private String noise(List<String> pieces, int most) {
    StringBuilder text = new StringBuilder();
    for (int n = random.nextInt(most + 1); n > 0; n--) {
      text.append(pieces.get(random.nextInt(pieces.size())));
    }
    return text.toString();
  }

  private String withUnderscores(long number) {
    StringBuilder text = new StringBuilder(Long.toString(number));
    for (int i = text.length() - 1; i > 0; i -= random.nextInt(1, 6)) {
      text.insert(i, '_');
    }
    return text.toString();
  }
}
