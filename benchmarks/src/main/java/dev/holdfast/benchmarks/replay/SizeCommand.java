package dev.holdfast.benchmarks.replay;

import dev.holdfast.EvictionPolicy;
import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.BadInputException;
import dev.holdfast.benchmarks.cli.Console;
import dev.holdfast.benchmarks.cli.Grid;
import dev.holdfast.benchmarks.report.CurveChart;
import dev.holdfast.benchmarks.report.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.LongStream;

/** Prints and plots the hit ratios that a user's own keys would get, by size and policy. */
public final class SizeCommand {
  /** The usual sizes span this factor, up to the number of distinct keys. */
  private static final int SPAN = 1000;

  private SizeCommand() {}

  public static void run(Arguments arguments, Console console) {
    List<EvictionPolicy> all = List.of(EvictionPolicy.values());
    List<EvictionPolicy> policies = arguments.choices("--policies", all).orElse(all);
    Optional<List<Integer>> sizes = arguments.numbers("--sizes");
    Optional<Path> chosenChart = arguments.path("--chart");
    Path log = arguments.operand("a log that has one key a line");
    arguments.finish();
    Path chart = chosenChart.orElseGet(() -> Path.of(log.getFileName() + ".svg"));
    checkChart(chart);

    console.progress("Reading %s", log);
    Trace trace = KeyLog.read(log);
    Grid grid = new Grid(List.of("max-size"));
    for (int size : sizes.orElse(usualSizes(trace.distinctKeys()))) {
      console.progress("  size %,d", size);
      List<String> row = List.of(String.valueOf(size));
      Replay replay = new Replay(trace, size, false, 1);
      for (EvictionPolicy policy : policies) {
        grid.put(row, Arguments.label(policy), replay.through(Provider.HOLDFAST, policy));
      }
      grid.put(row, "optimal", Baselines.optimal(trace, size));
    }
    console.print(
        String.format(
            Locale.ROOT,
            "%,d requests for %,d keys. With room for every key, %.2f%% would hit.",
            trace.length(),
            trace.distinctKeys(),
            trace.percent(trace.length() - trace.distinctKeys())));
    console.print(Tables.percentages(grid));
    try {
      Files.writeString(chart, CurveChart.single(String.valueOf(log.getFileName()), grid));
    } catch (IOException e) {
      throw BadInputException.cannot("write", chart, e);
    }
    console.progress("The chart is in %s", chart);
  }

  /** Refuses before the long replay, and keeps a slip of the hand from overwriting a log. */
  private static void checkChart(Path chart) {
    if (!chart.toString().toLowerCase(Locale.ROOT).endsWith(".svg")) {
      throw new BadInputException("--chart: %s should end in .svg", chart);
    }
    Path folder = chart.toAbsolutePath().getParent();
    if (folder == null || !Files.isDirectory(folder)) {
      throw new BadInputException("--chart: there is no folder %s; create it first", folder);
    }
  }

  /** Returns sizes from the series 1, 2, 5, 10, and last the one that holds every key. */
  static List<Integer> usualSizes(int distinctKeys) {
    LongStream series =
        LongStream.iterate(1, power -> power < distinctKeys, power -> power * 10)
            .flatMap(power -> LongStream.of(power, 2 * power, 5 * power))
            .filter(size -> size >= distinctKeys / SPAN && size < distinctKeys);
    return LongStream.concat(series, LongStream.of(distinctKeys))
        .mapToObj(Math::toIntExact)
        .toList();
  }
}
