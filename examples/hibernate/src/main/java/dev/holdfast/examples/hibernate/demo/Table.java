package dev.holdfast.examples.hibernate.demo;

import dev.holdfast.examples.hibernate.Shop;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/** Lays results out side by side. Speed is relative to the first of them. */
final class Table {
  private static final String PACKAGE = Shop.class.getPackageName() + ".";

  private final List<Result> results;
  private final StringBuilder text = new StringBuilder();

  private Table(List<Result> results) {
    this.results = results;
  }

  static String of(List<Result> results) {
    double baseline = millis(results.get(0));
    Set<String> regions = new TreeSet<>();
    results.forEach(result -> regions.addAll(result.hitRatios().keySet()));

    Table table = new Table(results);
    table.row("", Result::name);
    table.row("SQL statements a round", result -> format("%,d", result.statementsPerRound()));
    table.row("time a round (median)", result -> format("%.1f ms", millis(result)));
    table.row("speed", result -> format("%.2fx", baseline / millis(result)));
    table.text.append(format("%nhit ratio by region%n"));
    for (String region : regions) {
      table.row("  " + region.replace(PACKAGE, ""), result -> hitRatio(result, region));
    }
    return table.text.toString();
  }

  private void row(String label, Function<Result, String> cell) {
    text.append(format("%-23s", label));
    for (Result result : results) {
      int width = Math.max(11, result.name().length() + 2);
      text.append(format("%" + width + "s", cell.apply(result)));
    }
    text.append(System.lineSeparator());
  }

  private static String hitRatio(Result result, String region) {
    Double ratio = result.hitRatios().get(region);
    return ratio == null ? "-" : format("%.1f%%", 100 * ratio);
  }

  private static double millis(Result result) {
    return result.medianRound().toNanos() / 1e6;
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency.
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
