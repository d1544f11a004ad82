package dev.holdfast.benchmarks.report;

import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.Grid;
import java.util.List;
import java.util.Optional;

/** Draws throughput: a line of panels for each workload, and in it one for each thread count. */
final class BarChart {
  private static final int LABELS = 110;
  private static final int PANEL = 340;
  private static final int LONGEST_BAR = 210;
  private static final int BAR = 15;
  private static final int GAP = 16;
  private static final int COLUMN_HEAD = 20;
  private static final List<String> THREADS = List.of("1", "2");
  private static final List<String> PROVIDERS =
      Provider.JCACHE.stream().map(Arguments::label).toList();

  private BarChart() {}

  /** Workloads differ a hundredfold, so each has a scale of its own. */
  static String throughput(Grid grid, List<String> workloads) {
    int lineHeight = PROVIDERS.size() * BAR + GAP;
    int width = 2 * Svg.MARGIN + LABELS + THREADS.size() * PANEL;
    Svg svg =
        new Svg(
            width,
            Svg.HEAD + COLUMN_HEAD + workloads.size() * lineHeight + GAP / 2,
            "Throughput through javax.cache.Cache",
            "Millions of operations a second, and the ratio to the fastest peer."
                + " Each workload has its own scale.");
    svg.legend(PROVIDERS);
    for (int i = 0; i < THREADS.size(); i++) {
      String heading = THREADS.get(i) + (i == 0 ? " thread" : " threads");
      svg.text(left(i), Svg.HEAD + 12, "strong", heading);
    }
    int top = Svg.HEAD + COLUMN_HEAD;
    for (String workload : workloads) {
      svg.rule(Svg.MARGIN, top, width - Svg.MARGIN, top);
      svg.text(Svg.MARGIN, top + lineHeight / 2.0 + 4, "strong", workload);
      double greatest =
          THREADS.stream()
              .flatMap(
                  n -> PROVIDERS.stream().flatMap(p -> grid.get(List.of(workload, n), p).stream()))
              .reduce(0.0, Math::max);
      for (int i = 0; i < THREADS.size(); i++) {
        panel(svg, grid, List.of(workload, THREADS.get(i)), left(i), top + GAP / 2, greatest);
      }
      top += lineHeight;
    }
    return svg.finish();
  }

  private static void panel(
      Svg svg, Grid grid, List<String> row, int left, int top, double greatest) {
    String ratio =
        Tables.ratioToFastestPeer(grid, row, speed -> speed)
            .map(x -> " (" + Tables.figure(x) + "x)")
            .orElse("");
    for (int i = 0; i < PROVIDERS.size(); i++) {
      Optional<Double> figure = grid.get(row, PROVIDERS.get(i));
      if (figure.isPresent()) {
        double length = Math.max(1, LONGEST_BAR * figure.get() / greatest);
        int y = top + i * BAR;
        String label = Tables.figure(figure.get()) + (i == 0 ? ratio : "");
        svg.bar(left, y + 1, length, BAR - 3, Series.of(PROVIDERS.get(i)).colour());
        svg.text(left + length + 5, y + 11, i == 0 ? "strong" : "quiet", label);
      }
    }
  }

  private static int left(int panel) {
    return Svg.MARGIN + LABELS + panel * PANEL;
  }
}
