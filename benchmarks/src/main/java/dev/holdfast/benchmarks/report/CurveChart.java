package dev.holdfast.benchmarks.report;

import dev.holdfast.benchmarks.cli.Grid;
import java.text.NumberFormat;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Draws hit ratio against size, on a logarithmic axis. A row's last name is its size. */
public final class CurveChart {
  private static final int WIDTH = 830;
  private static final int PANELS_ACROSS = 3;
  private static final int SMALL_PANEL_HEIGHT = 190;
  private static final int LARGE_PANEL_HEIGHT = 370;
  private static final int AXIS = 34;
  private static final int MIN_LABEL_DISTANCE = 38;
  private static final String SUBTITLE = "Hits in percent, against the bound in entries.";

  private final Svg svg;
  private final Grid grid;

  private CurveChart(Grid grid, String title, int height) {
    this.grid = grid;
    this.svg = new Svg(WIDTH, Svg.HEAD + height, title, SUBTITLE);
    svg.legend(grid.columns());
  }

  /** Draws all rows in one panel. */
  public static String single(String name, Grid grid) {
    CurveChart chart = new CurveChart(grid, "Hit ratio of " + name, LARGE_PANEL_HEIGHT);
    chart.panel(grid.rows(), Svg.MARGIN, Svg.HEAD, WIDTH - 2 * Svg.MARGIN, LARGE_PANEL_HEIGHT);
    return chart.svg.finish();
  }

  /** Draws a panel for each trace, which is a row's first name. */
  static String byTrace(Grid grid) {
    Map<String, List<List<String>>> traces =
        grid.rows().stream()
            .collect(Collectors.groupingBy(row -> row.get(0), TreeMap::new, Collectors.toList()));
    int lines = (traces.size() + PANELS_ACROSS - 1) / PANELS_ACROSS;
    CurveChart chart = new CurveChart(grid, "Hit ratio by trace", lines * SMALL_PANEL_HEIGHT);
    int width = (WIDTH - 2 * Svg.MARGIN) / PANELS_ACROSS;
    int index = 0;
    for (Map.Entry<String, List<List<String>>> trace : traces.entrySet()) {
      int left = Svg.MARGIN + index % PANELS_ACROSS * width;
      int top = Svg.HEAD + index / PANELS_ACROSS * SMALL_PANEL_HEIGHT;
      chart.svg.text(left + AXIS, top + 6, "strong", trace.getKey());
      chart.panel(trace.getValue(), left, top, width, SMALL_PANEL_HEIGHT);
      index++;
    }
    return chart.svg.finish();
  }

  private void panel(List<List<String>> unsorted, int left, int top, int width, int height) {
    List<List<String>> rows =
        unsorted.stream().sorted(Comparator.comparingLong(CurveChart::size)).toList();
    int right = left + width - 18;
    int bottom = top + height - 44;
    DoubleUnaryOperator toY = percentAxis(rows, left + AXIS, right, top + 16, bottom);
    DoubleUnaryOperator toX = sizeAxis(rows, left + AXIS, right, bottom);
    // The first column is the one that the chart is about, so it is drawn last, on top.
    List<String> columns = new ArrayList<>(grid.columns());
    Collections.reverse(columns);
    for (String column : columns) {
      List<List<String>> known =
          rows.stream().filter(r -> grid.get(r, column).isPresent()).toList();
      svg.curve(
          known.stream().mapToDouble(CurveChart::size).map(toX).toArray(),
          known.stream().mapToDouble(row -> grid.get(row, column).orElseThrow()).map(toY).toArray(),
          Series.of(column));
    }
  }

  /** Draws rules at round percentages that span the figures, and returns the scale. */
  private DoubleUnaryOperator percentAxis(
      List<List<String>> rows, int left, int right, int top, int bottom) {
    DoubleSummaryStatistics figures =
        rows.stream()
            .flatMap(
                row -> grid.columns().stream().flatMap(column -> grid.get(row, column).stream()))
            .collect(Collectors.summarizingDouble(x -> x));
    double span = figures.getMax() - figures.getMin();
    int step = IntStream.of(1, 2, 5, 10).filter(each -> span <= 5 * each).findFirst().orElse(20);
    int low = Math.min(100 - step, step * (int) (figures.getMin() / step));
    int high = Math.max(low + step, step * (int) Math.ceil(figures.getMax() / step));
    DoubleUnaryOperator toY = percent -> bottom - (bottom - top) * (percent - low) / (high - low);
    for (int percent = low; percent <= high; percent += step) {
      double y = toY.applyAsDouble(percent);
      svg.rule(left, y, right, y);
      svg.text(left - 7, y + 4, "quiet end", String.valueOf(percent));
    }
    return toY;
  }

  /** Labels as many of the sizes as fit, and returns the scale. */
  private DoubleUnaryOperator sizeAxis(List<List<String>> rows, int left, int right, int bottom) {
    double least = Math.log((double) size(rows.get(0)));
    double span = Math.log((double) size(rows.get(rows.size() - 1))) - least;
    DoubleUnaryOperator toX =
        size -> left + (right - left) * (span == 0 ? 0.5 : (Math.log(size) - least) / span);
    double lastLabel = Double.NEGATIVE_INFINITY;
    for (List<String> row : rows) {
      double x = toX.applyAsDouble((double) size(row));
      if (x - lastLabel >= MIN_LABEL_DISTANCE) {
        svg.text(x, bottom + 18, "quiet middle", brief(size(row)));
        lastLabel = x;
      }
    }
    return toX;
  }

  private static long size(List<String> row) {
    return Long.parseLong(row.get(row.size() - 1));
  }

  private static String brief(long size) {
    var format = NumberFormat.getCompactNumberInstance(Locale.US, NumberFormat.Style.SHORT);
    format.setMaximumFractionDigits(size < 10_000 || size >= 1_000_000 ? 1 : 0);
    return format.format(size);
  }
}
