package dev.holdfast.benchmarks.replay;

import dev.holdfast.EvictionPolicy;
import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.BadInputException;
import dev.holdfast.benchmarks.cli.Console;
import dev.holdfast.benchmarks.cli.Grid;
import dev.holdfast.benchmarks.cli.Measurement;
import dev.holdfast.benchmarks.cli.Results;
import dev.holdfast.benchmarks.report.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Replays each trace of a folder at several sizes, through each provider. */
public final class ReplayCommand {
  private static final Pattern TRACE_FILE = Pattern.compile("([^.].*?)(\\.txt|\\.txt\\.gz|\\.gz)");
  private static final List<Integer> PERCENT_OF_KEYS = List.of(1, 5, 20, 50);
  private static final int MIN_SIZE = 100;

  private ReplayCommand() {}

  public static void run(Arguments arguments, Console console) throws IOException {
    boolean weighted = arguments.flag("--weighted");
    int threads = arguments.number("--threads", 1);
    List<Provider> able =
        Provider.JCACHE.stream().filter(each -> !weighted || each != Provider.EHCACHE).toList();
    List<Provider> providers = arguments.choices("--providers", able).orElse(able);
    Results results = new Results(arguments);
    Path folder = arguments.operand("a folder of traces");
    arguments.finish();

    Map<String, Path> files = traceFiles(folder);
    Map<String, List<Integer>> listedSizes = listedSizes(folder.resolve("peers.tsv"));
    Measurement measurement = measurement(weighted, threads);
    Grid grid = measurement.newGrid();
    int started = 0;
    for (Map.Entry<String, Path> file : files.entrySet()) {
      String name = file.getKey();
      Trace trace = KeyLog.read(file.getValue());
      console.progress(
          "[%d/%d] %s: %,d requests for %,d keys",
          ++started, files.size(), name, trace.length(), trace.distinctKeys());
      for (int size : listedSizes.getOrDefault(name, usualSizes(trace))) {
        console.progress("  size %,d", size);
        List<String> row = List.of(name, String.valueOf(size));
        measure(new Replay(trace, size, weighted, threads), providers, grid, row);
      }
    }
    console.print(Tables.titled(measurement, grid));
    results.offer(measurement, grid, "`--threads " + threads + "`");
  }

  private static void measure(
      Replay replay, List<Provider> providers, Grid grid, List<String> row) {
    for (Provider provider : providers) {
      grid.put(row, Arguments.label(provider), replay.through(provider, EvictionPolicy.ADAPTIVE));
    }
    grid.put(row, "lru", Baselines.lru(replay.trace(), replay.bound(), replay::weigh));
    if (!replay.weighted()) {
      grid.put(row, "optimal", Baselines.optimal(replay.trace(), replay.size()));
    }
  }

  private static Measurement measurement(boolean weighted, int threads) {
    if (weighted) {
      return Measurement.HIT_RATIO_WEIGHTED;
    }
    return threads == 1 ? Measurement.HIT_RATIO : Measurement.HIT_RATIO_THREADED;
  }

  static Map<String, Path> traceFiles(Path folder) {
    if (Files.isRegularFile(folder)) {
      throw new BadInputException("%s is a file; name its folder, or use the size command", folder);
    }
    Map<String, Path> traces = new TreeMap<>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        Matcher name = TRACE_FILE.matcher(String.valueOf(file.getFileName()));
        if (name.matches() && traces.put(name.group(1), file) != null) {
          throw new BadInputException(
              "%s has two traces named %s; rename or remove one", folder, name.group(1));
        }
      }
    } catch (IOException e) {
      throw BadInputException.cannot("list", folder, e);
    }
    if (traces.isEmpty()) {
      throw new BadInputException("%s has no traces; their names end in .txt or .gz", folder);
    }
    return traces;
  }

  private static Map<String, List<Integer>> listedSizes(Path file) {
    Grid listed = Measurement.HIT_RATIO.newGrid();
    if (Files.exists(file)) {
      listed.read(file);
    }
    Map<String, List<Integer>> sizes = new HashMap<>();
    for (List<String> row : listed.rows()) {
      sizes
          .computeIfAbsent(row.get(0), unused -> new ArrayList<>())
          .add(Arguments.positive(file.toString(), row.get(1)));
    }
    return sizes;
  }

  static List<Integer> usualSizes(Trace trace) {
    return PERCENT_OF_KEYS.stream()
        .map(percent -> (int) Math.max(MIN_SIZE, (long) trace.distinctKeys() * percent / 100))
        .distinct()
        .toList();
  }
}
