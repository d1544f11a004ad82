package dev.holdfast.benchmarks.report;

import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.Figure;
import dev.holdfast.benchmarks.cli.Grid;
import dev.holdfast.benchmarks.cli.Measurement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Lays results out as Markdown tables, padded so that they read in a terminal too. */
public final class Tables {
  private static final String HOLDFAST = Arguments.label(Provider.HOLDFAST);

  private Tables() {}

  /** Returns the table under its unit. */
  public static String titled(Measurement measurement, Grid grid) {
    return measurement.unit() + ":\n\n" + of(measurement, grid);
  }

  static String of(Measurement measurement, Grid grid) {
    return switch (measurement) {
      case THROUGHPUT, TIERS -> withRatios(grid, speed -> speed);
      case SCALE -> withRatios(grid, time -> 1 / time);
      case ALLOCATION -> markdown(lines(grid, bytes -> format("%,.0f", bytes)));
      case LATENCY, LONG_CACHE, FOOTPRINT -> markdown(lines(grid, Tables::figure));
      case HIT_RATIO, HIT_RATIO_WEIGHTED, HIT_RATIO_THREADED, HIT_RATIO_TRAFFIC ->
          withSummary(grid);
      case HIT_RATIO_WORST, BUDGET_SHARES -> percentages(grid);
      case BUDGET, FORECAST -> withMeans(grid);
    };
  }

  public static String percentages(Grid grid) {
    return markdown(lines(grid, Tables::percentage));
  }

  /** Returns a figure to about three digits, which is more than the noise leaves. */
  public static String figure(double figure) {
    if (figure >= 100) {
      return format("%,.0f", figure);
    }
    return format(figure >= 10 ? "%.1f" : "%.2f", figure);
  }

  /** Returns Holdfast's speed over the greatest of its JCache peers'. */
  static Optional<Double> ratioToFastestPeer(
      Grid grid, List<String> row, UnaryOperator<Double> speed) {
    return Provider.PEERS.stream()
        .flatMap(peer -> grid.get(row, Arguments.label(peer)).stream())
        .map(speed)
        .max(Comparator.naturalOrder())
        .flatMap(fastest -> grid.get(row, HOLDFAST).map(speed).map(own -> own / fastest));
  }

  private static String withRatios(Grid grid, UnaryOperator<Double> speed) {
    List<List<String>> lines = lines(grid, Tables::figure);
    lines.get(0).add("to fastest peer");
    for (int i = 0; i < grid.rows().size(); i++) {
      Optional<Double> ratio = ratioToFastestPeer(grid, grid.rows().get(i), speed);
      lines.get(i + 1).add(ratio.map(x -> figure(x) + "x").orElse(""));
    }
    return markdown(lines);
  }

  private static String withMeans(Grid grid) {
    List<List<String>> lines = lines(grid, Tables::percentage);
    lines.add(means(grid, "mean"));
    return markdown(lines);
  }

  private static List<String> means(Grid grid, String... labels) {
    List<String> means = new ArrayList<>(List.of(labels));
    for (String column : grid.columns()) {
      means.add(grid.mean(column).map(Tables::percentage).orElse(""));
    }
    return means;
  }

  private static String withSummary(Grid grid) {
    List<List<String>> lines = lines(grid, Tables::percentage);
    lines.addAll(summaryLines(grid));
    return markdown(lines);
  }

  /** Returns a table of hit ratios without its rows. */
  static String summary(Grid grid) {
    List<List<String>> lines = new ArrayList<>(lines(grid, Tables::percentage).subList(0, 1));
    lines.addAll(summaryLines(grid));
    lines.forEach(line -> line.remove(1));
    lines.get(0).set(0, "");
    return markdown(lines);
  }

  private static List<List<String>> summaryLines(Grid grid) {

    List<String> worst = new ArrayList<>(List.of("worst row against lru", ""));
    for (String column : grid.columns()) {
      worst.add(
          grid.rows().stream()
              .flatMap(row -> gainOverLru(grid, row, column).stream())
              .min(Comparator.naturalOrder())
              .map(gain -> format("%+.2f", gain))
              .orElse(""));
    }
    return List.of(means(grid, "mean", ""), worst);
  }

  private static Optional<Double> gainOverLru(Grid grid, List<String> row, String column) {
    return grid.get(row, "lru").flatMap(lru -> grid.get(row, column).map(own -> own - lru));
  }

  private static List<List<String>> lines(Grid grid, Function<Double, String> format) {
    List<String> header = new ArrayList<>(grid.headings());
    grid.columns().forEach(column -> header.add(Series.of(column).title()));
    List<List<String>> lines = new ArrayList<>(List.of(header));
    for (List<String> row : grid.rows()) {
      List<String> line = new ArrayList<>(row);
      grid.columns()
          .forEach(
              column ->
                  line.add(
                      grid.figure(row, column).map(figure -> cell(figure, format)).orElse("")));
      lines.add(line);
    }
    return lines;
  }

  private static String cell(Figure figure, Function<Double, String> format) {
    String value = format.apply(figure.value());
    return figure.spread() == 0 ? value : value + format(" ±%.0f%%", figure.spread());
  }

  /** The first column is set to the left and the rest, being numbers, to the right. */
  private static String markdown(List<List<String>> lines) {
    int[] widths = new int[lines.get(0).size()];
    Arrays.fill(widths, 3);
    for (List<String> line : lines) {
      Arrays.setAll(widths, i -> Math.max(widths[i], line.get(i).length()));
    }
    List<List<String>> ruled = new ArrayList<>(lines);
    ruled.add(
        1,
        IntStream.range(0, widths.length)
            .mapToObj(i -> "-".repeat(widths[i] - 1) + (i == 0 ? "-" : ":"))
            .toList());
    StringBuilder table = new StringBuilder();
    for (List<String> line : ruled) {
      for (int i = 0; i < widths.length; i++) {
        String padding = " ".repeat(widths[i] - line.get(i).length());
        table
            .append("| ")
            .append(i == 0 ? line.get(i) + padding : padding + line.get(i))
            .append(' ');
      }
      table.append("|\n");
    }
    return table.toString();
  }

  private static String percentage(double percent) {
    return format("%.2f", percent);
  }

  private static String format(String pattern, double figure) {
    return String.format(Locale.ROOT, pattern, figure);
  }
}
