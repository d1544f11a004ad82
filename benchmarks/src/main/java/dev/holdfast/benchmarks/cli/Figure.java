package dev.holdfast.benchmarks.cli;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/**
 * One cell of a {@link Grid}.
 *
 * @param spread half the distance from the least run to the greatest, in percent of the value
 */
public record Figure(double value, double spread) {
  private static final Pattern TEXT =
      Pattern.compile("(-?\\d+(?:\\.\\d+)?)(?:±(\\d+(?:\\.\\d+)?))?");

  public static Figure medianOf(DoubleStream runs) {
    double[] sorted = runs.sorted().toArray();
    double median = (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    double range = sorted[sorted.length - 1] - sorted[0];
    return new Figure(median, median == 0 ? 0 : 100 * range / 2 / median);
  }

  static Optional<Figure> parse(String text) {
    Matcher parts = TEXT.matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    }
    double spread = parts.group(2) == null ? 0 : Double.parseDouble(parts.group(2));
    return Optional.of(new Figure(Double.parseDouble(parts.group(1)), spread));
  }

  String text() {
    return spread == 0
        ? String.format(Locale.ROOT, "%.3f", value)
        : String.format(Locale.ROOT, "%.3f±%.1f", value, spread);
  }
}
