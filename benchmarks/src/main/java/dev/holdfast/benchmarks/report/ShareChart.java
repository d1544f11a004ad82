package dev.holdfast.benchmarks.report;

import dev.holdfast.benchmarks.cli.Grid;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Draws what each cache holds of a budget over time, one band above another. */
final class ShareChart {
  private static final int WIDTH = 830;
  private static final int HEIGHT = 300;
  private static final int LEFT = Svg.MARGIN + 38;
  private static final int FOOT = 40;

  private ShareChart() {}

  static String of(Grid grid, String conditions) {
    Svg svg =
        new Svg(
            WIDTH,
            Svg.HEAD + HEIGHT + FOOT,
            "Where one budget goes",
            "What each cache holds, from the traces' start to their end, with " + conditions + ".");
    List<Series> series =
        IntStream.range(0, grid.columns().size())
            .mapToObj(i -> Series.numbered(grid.columns().get(i), i))
            .toList();
    svg.legendOf(series);
    List<List<String>> rows = grid.rows();
    double[] xs = new double[rows.size()];
    Arrays.setAll(
        xs, i -> LEFT + (WIDTH - LEFT - Svg.MARGIN) * (double) i / Math.max(1, xs.length - 1));
    double[] below = new double[xs.length];
    Arrays.fill(below, y(0));
    for (Series cache : series) {
      double[] lower = below;
      double[] upper = new double[xs.length];
      Arrays.setAll(
          upper, i -> lower[i] - HEIGHT * grid.get(rows.get(i), cache.title()).orElse(0.0) / 100);
      svg.band(xs, lower, upper, cache.colour());
      below = upper;
    }
    for (int percent = 0; percent <= 100; percent += 25) {
      svg.text(LEFT - 6, y(percent) + 4, "quiet end", percent + "%");
    }
    svg.text(LEFT, y(0) + 20, "quiet", "start");
    svg.text(WIDTH - Svg.MARGIN, y(0) + 20, "quiet end", "end");
    return svg.finish();
  }

  private static double y(double percent) {
    return Svg.HEAD + HEIGHT * (1 - percent / 100);
  }
}
