package dev.holdfast.benchmarks.replay;

import dev.holdfast.CacheStats;
import dev.holdfast.HoldfastCache;
import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.caches.Spec;
import dev.holdfast.benchmarks.caches.Spec.Feature;
import dev.holdfast.benchmarks.caches.Subject;
import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.Console;
import dev.holdfast.benchmarks.cli.Grid;
import dev.holdfast.benchmarks.cli.Measurement;
import dev.holdfast.benchmarks.cli.Results;
import dev.holdfast.benchmarks.report.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Measures one budget for a folder of traces, and the estimates of what more room would hit. */
public final class BudgetCommand {
  private static final List<Integer> PERCENTS = List.of(1, 5, 20);
  private static final int CHARTED = 5;

  private BudgetCommand() {}

  public static void run(Arguments arguments, Console console) throws IOException {
    Results results = new Results(arguments);
    Path folder = arguments.operand("a folder of traces");
    arguments.finish();
    Map<String, Path> files = ReplayCommand.traceFiles(folder);
    Yardstick yardstick =
        new Yardstick(
            List.copyOf(files.keySet()), files.values().stream().map(KeyLog::read).toList());

    Grid hits = Measurement.BUDGET.newGrid();
    for (int percent : PERCENTS) {
      console.progress("A budget of %d%%", percent);
      long budget = yardstick.budget(percent);
      List<String> row = List.of(percent + "%");
      Grid held = Measurement.BUDGET_SHARES.newGrid();
      hits.put(row, "Holdfast, one budget", yardstick.shared(budget, held));
      hits.put(row, "one Holdfast cache", yardstick.oneCache(Provider.HOLDFAST, budget));
      hits.put(row, "one Caffeine cache", yardstick.oneCache(Provider.CAFFEINE, budget));
      hits.put(row, "Caffeine, equal shares", yardstick.equalShares(Provider.CAFFEINE, budget));
      if (percent == CHARTED) {
        results.replace(Measurement.BUDGET_SHARES, held, "a budget of " + percent + "%");
      }
    }
    console.print(Tables.titled(Measurement.BUDGET, hits));
    results.replace(Measurement.BUDGET, hits, "one thread");

    Grid errors = Measurement.FORECAST.newGrid();
    for (int i = 0; i < files.size(); i++) {
      console.progress("Estimates on %s", yardstick.names().get(i));
      checkEstimates(yardstick.traces().get(i), List.of(yardstick.names().get(i)), errors);
    }
    console.print(Tables.titled(Measurement.FORECAST, errors));
    results.replace(Measurement.FORECAST, errors, "one thread");
  }

  private static void checkEstimates(Trace trace, List<String> row, Grid errors) {
    List<Integer> sizes = ReplayCommand.usualSizes(trace);
    double atHalf = 0;
    double atTwice = 0;
    for (int size : sizes) {
      CacheStats stats = statsOf(trace, size);
      atHalf += Math.abs(stats.hitRatioAtHalfSize() - statsOf(trace, size / 2).hitRatio());
      atTwice += Math.abs(stats.hitRatioAtTwiceSize() - statsOf(trace, size * 2).hitRatio());
    }
    errors.put(row, "at half the size", 100 * atHalf / sizes.size());
    errors.put(row, "at twice the size", 100 * atTwice / sizes.size());
  }

  private static CacheStats statsOf(Trace trace, int size) {
    try (Subject<Long, Long> subject =
        Provider.HOLDFAST.open(Spec.ofLongs(size, Feature.STATISTICS))) {
      HoldfastCache<?, ?> cache = subject.jcache().unwrap(HoldfastCache.class);
      new Replay(trace, size, /* weighted= */ false, 1).through(subject, cache);
      return cache.stats();
    }
  }
}
