package dev.holdfast.settings;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Parses numbers, durations and keywords, in any letter case. What could be read two ways, such as
 * {@code 10,000} or a duration with no unit, is refused with a {@link BadValueException}.
 *
 * <p>The patterns repeat only single characters, and possessively, so a value of any length takes
 * linear time and no stack.
 */
public final class Values {
  private static final String DIGITS = "\\d[\\d_]*+(?<!_)";
  private static final Pattern WHOLE = Pattern.compile("[-+]?" + DIGITS);
  private static final Pattern GROUPED = Pattern.compile("\\d{1,3}(?:[,.'\u2019\\h]\\d{3}){1,6}");
  private static final Pattern WITH_UNIT = Pattern.compile("(" + DIGITS + ")\\h*+([a-z]*+)");
  private static final Pattern DECIMAL =
      Pattern.compile("[-+]?(?:\\d++(?:\\.\\d*+)?|\\.\\d++)(?:[eE][-+]?\\d++)?");

  private static final Map<String, ChronoUnit> UNITS =
      Map.of(
          "ms", ChronoUnit.MILLIS,
          "s", ChronoUnit.SECONDS,
          "m", ChronoUnit.MINUTES,
          "h", ChronoUnit.HOURS,
          "d", ChronoUnit.DAYS);
  private static final Map<String, String> UNIT_SPELLINGS =
      Map.of(
          "msecs?|millis|milliseconds?", "ms",
          "secs?|seconds?", "s",
          "mins?|minutes?", "m",
          "hrs?|hours?", "h",
          "days?", "d");

  private Values() {}

  static long size(String text) {
    if (text.equalsIgnoreCase("unlimited")) {
      return 0;
    }
    return whole(text, "give a whole number with no unit, such as 10_000, or unlimited");
  }

  static int segments(String text) {
    if (text.equalsIgnoreCase("auto")) {
      return 0;
    }
    return saturate(whole(text, "give a power of two, such as 16, or auto"));
  }

  static int count(String text) {
    return saturate(whole(text, "give a whole number, such as 5"));
  }

  static double ratio(String text) {
    if (DECIMAL.matcher(text).matches()) {
      return Double.parseDouble(text);
    }
    String withPoint = text.replace(',', '.');
    throw new BadValueException(
        DECIMAL.matcher(withPoint).matches()
            ? "did you mean " + Text.quote(withPoint) + "?"
            : "give a number from 0 to 1, such as 0.25");
  }

  static boolean flag(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw notOneOf(text, List.of("true", "false"));
    };
  }

  static <E extends Enum<E>> E oneOf(Class<E> choices, String text) {
    List<String> names =
        Arrays.stream(choices.getEnumConstants())
            .map(choice -> choice.name().toLowerCase(Locale.ROOT))
            .toList();
    if (!names.contains(text.toLowerCase(Locale.ROOT))) {
      throw notOneOf(text, names);
    }
    return Enum.valueOf(choices, text.toUpperCase(Locale.ROOT));
  }

  static Optional<String> unlessNone(String text) {
    return text.equalsIgnoreCase("none") ? Optional.empty() : Optional.of(text);
  }

  /** Returns empty for {@code never}. */
  static Optional<Duration> duration(String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    if (lower.equals("never")) {
      return Optional.empty();
    }
    Matcher matcher = WITH_UNIT.matcher(lower);
    if (matcher.matches()) {
      return Optional.of(durationOf(matcher.group(1), matcher.group(2)));
    }
    try {
      return Optional.of(Duration.parse(text));
    } catch (DateTimeParseException e) {
      throw new BadValueException(
          "give a duration such as 250ms, 90s, 10m, 2h, 1d or PT1H30M, or never");
    }
  }

  /** Writes a duration in the largest unit that holds it whole. */
  public static String textOf(Duration duration) {
    if (duration.toNanosPart() % 1_000_000 != 0) {
      return duration.toString();
    }
    long millis = duration.toMillis();
    for (String unit : List.of("d", "h", "m", "s")) {
      long length = requireNonNull(UNITS.get(unit)).getDuration().toMillis();
      if (millis >= length && millis % length == 0) {
        return millis / length + unit;
      }
    }
    return millis + "ms";
  }

  private static Duration durationOf(String digits, String unitName) {
    ChronoUnit unit = UNITS.get(unitName);
    if (unit == null) {
      throw new BadValueException(unitFix(Text.shorten(digits), unitName));
    }
    try {
      return Duration.of(Long.parseLong(digits.replace("_", "")), unit);
    } catch (ArithmeticException | NumberFormatException tooLong) {
      return ChronoUnit.FOREVER.getDuration();
    }
  }

  private static String unitFix(String digits, String unitName) {
    if (unitName.isEmpty()) {
      return digits.equals("0")
          ? "give never to switch it off, or 0s for no time at all"
          : "give a unit, such as " + digits + "s or " + digits + "m";
    }
    for (Map.Entry<String, String> spelling : UNIT_SPELLINGS.entrySet()) {
      if (unitName.matches(spelling.getKey())) {
        return "did you mean \"" + digits + spelling.getValue() + "\"?";
      }
    }
    return "give one of the units ms, s, m, h and d";
  }

  private static long whole(String text, String fix) {
    if (GROUPED.matcher(text).matches()) {
      throw new BadValueException("did you mean \"" + text.replaceAll("\\D", "_") + "\"?");
    }
    if (!WHOLE.matcher(text).matches()) {
      throw new BadValueException(fix);
    }
    try {
      return Long.parseLong(text.replace("_", ""));
    } catch (NumberFormatException e) {
      throw new BadValueException("that has too many digits; " + fix);
    }
  }

  /** Keeps a number that is out of range out of range, for the setter to refuse. */
  private static int saturate(long value) {
    return (int) Math.max(Integer.MIN_VALUE, Math.min(Integer.MAX_VALUE, value));
  }

  private static BadValueException notOneOf(String text, List<String> keywords) {
    String nearest = Text.nearest(text, keywords);
    return new BadValueException(
        Text.isNear(text, nearest)
            ? "did you mean \"" + nearest + "\"?"
            : "give one of " + String.join(", ", keywords));
  }
}
