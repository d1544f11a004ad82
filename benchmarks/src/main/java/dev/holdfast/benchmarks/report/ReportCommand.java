package dev.holdfast.benchmarks.report;

import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.BadInputException;
import dev.holdfast.benchmarks.cli.Console;
import dev.holdfast.benchmarks.cli.Grid;
import dev.holdfast.benchmarks.cli.Measurement;
import dev.holdfast.benchmarks.cli.Results;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Rewrites the generated parts of {@code performance.md} and its charts from the saved results. A
 * part lies between {@code <!-- results: NAME -->} and {@code <!-- end -->}, the name being a
 * {@link Measurement}'s; with {@code summary} after it, a table of hit ratios loses its rows.
 */
public final class ReportCommand {
  private static final Pattern PART =
      Pattern.compile("(<!-- results: ([a-z-]+)( summary)? -->).*?(<!-- end -->)", Pattern.DOTALL);
  private static final List<String> HEADLINE =
      List.of("application", "read", "deployed", "mixed", "churn", "by-value");

  private ReportCommand() {}

  public static void run(Arguments arguments, Console console) throws IOException {
    Results results = new Results(arguments);
    Path docs = arguments.path("--docs").orElse(Path.of("docs"));
    arguments.finish();
    Path page = docs.resolve("performance.md");
    if (!Files.isRegularFile(page)) {
      throw new BadInputException(
          "There is no %s; run from the project's root, or name its folder with --docs", page);
    }

    StringBuilder text = new StringBuilder();
    Matcher part = PART.matcher(Files.readString(page));
    while (part.find()) {
      Measurement measurement = named(part.group(2), page);
      if (results.load(measurement).rows().isEmpty()) {
        console.progress("No %s results are saved, so that part is left as it is", part.group(2));
      } else {
        String table = table(results, measurement, part.group(3) != null);
        part.appendReplacement(text, "$1\n" + Matcher.quoteReplacement(table) + "$4");
      }
    }
    write(page, part.appendTail(text).toString(), console);

    Path charts = Files.createDirectories(docs.resolve("charts"));
    Grid throughput = results.load(Measurement.THROUGHPUT);
    if (!throughput.rows().isEmpty()) {
      List<String> measured =
          HEADLINE.stream().filter(name -> throughput.rows().contains(List.of(name, "1"))).toList();
      write(charts.resolve("throughput.svg"), BarChart.throughput(throughput, measured), console);
    }
    Grid hitRatio = results.load(Measurement.HIT_RATIO);
    if (!hitRatio.rows().isEmpty()) {
      write(charts.resolve("hit-ratio.svg"), CurveChart.byTrace(hitRatio), console);
    }
    Grid shares = results.load(Measurement.BUDGET_SHARES);
    if (!shares.rows().isEmpty()) {
      String budget = results.conditions(Measurement.BUDGET_SHARES).replaceFirst(";.*", "");
      write(charts.resolve("budget.svg"), ShareChart.of(shares, budget), console);
    }
  }

  private static Measurement named(String name, Path page) {
    return Stream.of(Measurement.values())
        .filter(measurement -> Arguments.label(measurement).equals(name))
        .findFirst()
        .orElseThrow(() -> new BadInputException("%s: nothing measures \"%s\"", page, name));
  }

  private static String table(Results results, Measurement measurement, boolean summary)
      throws IOException {
    Grid grid = results.load(measurement);
    return "%s (%s):\n\n%s"
        .formatted(
            measurement.unit(),
            results.conditions(measurement),
            summary ? Tables.summary(grid) : Tables.of(measurement, grid));
  }

  private static void write(Path file, String text, Console console) throws IOException {
    Files.writeString(file, text);
    console.progress("Wrote %s", file);
  }
}
