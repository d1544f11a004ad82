package dev.holdfast.benchmarks.report;

import static java.util.stream.Collectors.joining;

import com.google.errorprone.annotations.FormatMethod;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * A drawing. It follows the reader's light or dark theme and brings its own background, so it is
 * legible even on a page whose theme is the other one.
 */
final class Svg {
  private static final String STYLE =
      """
      <style>
      text { font: 12px system-ui, sans-serif; fill: #1f2328 }
      .title { font-size: 16px; font-weight: 600 }
      .strong { font-weight: 600 }
      .quiet { fill: #59636e }
      .middle { text-anchor: middle }
      .end { text-anchor: end }
      .page { fill: #ffffff }
      .rule { stroke: #d8dee4 }
      @media (prefers-color-scheme: dark) {
        text { fill: #e6edf3 }
        .quiet { fill: #9198a1 }
        .page { fill: #0d1117 }
        .rule { stroke: #30363d }
      }
      </style>
      """;

  static final int MARGIN = 20;

  /** The height of the title, the subtitle and the legend. */
  static final int HEAD = 90;

  private final StringBuilder body = new StringBuilder();

  Svg(int width, int height, String title, String subtitle) {
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' role='img' width='%d' height='%d' viewBox='0 0 %d %d'>",
        width, height, width, height);
    add("<title>%s</title>", escape(title));
    body.append(STYLE);
    add("<rect class='page' width='%d' height='%d' rx='8'/>", width, height);
    text(MARGIN, 30, "title", title);
    text(MARGIN, 49, "quiet", subtitle);
  }

  void legend(List<String> columns) {
    legendOf(columns.stream().map(Series::of).toList());
  }

  void legendOf(List<Series> all) {
    double x = MARGIN;
    for (Series series : all) {
      bar(x, 63, 12, 12, series.colour());
      text(x + 17, 73, "", series.title());
      x += 36 + 7 * series.title().length();
    }
  }

  void text(double x, double y, String classes, String text) {
    add("<text x='%.1f' y='%.1f' class='%s'>%s</text>", x, y, classes, escape(text));
  }

  void bar(double x, double y, double width, double height, String colour) {
    add(
        "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' rx='2' fill='%s'/>",
        x, y, width, height, colour);
  }

  void rule(double x1, double y1, double x2, double y2) {
    add("<path class='rule' d='M%.1f %.1fL%.1f %.1f'/>", x1, y1, x2, y2);
  }

  void curve(double[] xs, double[] ys, Series series) {
    String points =
        IntStream.range(0, xs.length).mapToObj(i -> point(xs[i], ys[i])).collect(joining(" "));
    add(
        "<polyline points='%s' fill='none' stroke='%s' stroke-width='1.8' stroke-dasharray='%s'/>",
        points, series.colour(), series.reference() ? "4 3" : "none");
    for (int i = 0; i < xs.length; i++) {
      add("<circle cx='%.1f' cy='%.1f' r='2.3' fill='%s'/>", xs[i], ys[i], series.colour());
    }
  }

  /** Fills the area between two curves. */
  void band(double[] xs, double[] lower, double[] upper, String colour) {
    int last = xs.length - 1;
    String points =
        IntStream.range(0, 2 * xs.length)
            .mapToObj(
                i ->
                    i <= last
                        ? point(xs[i], upper[i])
                        : point(xs[2 * last + 1 - i], lower[2 * last + 1 - i]))
            .collect(joining(" "));
    add("<polygon points='%s' fill='%s'/>", points, colour);
  }

  private static String point(double x, double y) {
    return String.format(Locale.ROOT, "%.1f,%.1f", x, y);
  }

  String finish() {
    return body + "</svg>\n";
  }

  @FormatMethod
  private void add(String format, Object... arguments) {
    body.append(String.format(Locale.ROOT, format, arguments)).append('\n');
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replaceAll("\\p{Cntrl}", " ");
  }
}
