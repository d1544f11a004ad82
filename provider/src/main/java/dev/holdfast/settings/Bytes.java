package dev.holdfast.settings;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Parses and writes sizes such as {@code 512kB}, {@code 1.5GB} and {@code 25%}, in powers of 1,024.
 */
public final class Bytes {
  private static final List<String> UNITS = List.of("B", "kB", "MB", "GB", "TB");
  private static final int BITS_PER_UNIT = 10;
  private static final Pattern SIZE =
      Pattern.compile("(\\d[\\d_]{0,24}+(?:\\.\\d{1,9}+)?)\\h*+([a-z%]*+)");

  private Bytes() {}

  /** Returns 0 for no bound. A percentage is of the JVM's largest heap. */
  static long ofHeap(String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    if (List.of("unlimited", "none", "0").contains(lower)) {
      return 0;
    }
    Matcher size = SIZE.matcher(lower);
    if (!size.matches()) {
      throw new BadValueException("give a size such as 512kB, 64MB, 1.5GB or 25%, or unlimited");
    }
    String number = size.group(1);
    double bytes = Double.parseDouble(number.replace("_", "")) * unit(number, size.group(2));
    if (bytes < 1) {
      throw new BadValueException(
          "that is no room at all; give a larger size, or unlimited for no bound");
    }
    return (long) bytes;
  }

  /** Returns 0 for no tier. */
  static long ofTier(String text) {
    if (!text.equalsIgnoreCase("none")
        && (text.contains("%") || !SIZE.matcher(text.toLowerCase(Locale.ROOT)).matches())) {
      throw new BadValueException("give a size such as 512kB, 64MB or 1.5GB, or none");
    }
    return ofHeap(text);
  }

  private static double unit(String number, String name) {
    if (name.equals("%")) {
      return (double) Runtime.getRuntime().maxMemory() / 100;
    }
    for (int power = 0; power < UNITS.size(); power++) {
      String unit = UNITS.get(power);
      if (name.equalsIgnoreCase(unit)
          || (power > 0 && name.equalsIgnoreCase(unit.charAt(0) + "iB"))) {
        return Math.scalb(1.0, BITS_PER_UNIT * power);
      } else if (name.equalsIgnoreCase(unit.substring(0, 1))) {
        throw new BadValueException("did you mean " + Text.quote(number + unit) + "?");
      }
    }
    throw new BadValueException(
        "give one of the units B, kB, MB, GB, TB and %, as in " + number + "MB");
  }

  /** Writes a size to about three figures. */
  public static String textOf(long bytes) {
    int power =
        Math.min(
            UNITS.size() - 1,
            (Long.SIZE - 1 - Long.numberOfLeadingZeros(bytes | 1)) / BITS_PER_UNIT);
    BigDecimal amount = BigDecimal.valueOf(Math.scalb((double) bytes, -BITS_PER_UNIT * power));
    return amount.setScale(1, RoundingMode.HALF_UP).stripTrailingZeros().toPlainString()
        + UNITS.get(power);
  }
}
