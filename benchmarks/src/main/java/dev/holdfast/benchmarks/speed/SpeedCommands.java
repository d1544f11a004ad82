package dev.holdfast.benchmarks.speed;

import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.BadInputException;
import dev.holdfast.benchmarks.cli.Console;
import dev.holdfast.benchmarks.cli.Grid;
import dev.holdfast.benchmarks.cli.Measurement;
import dev.holdfast.benchmarks.cli.Results;
import dev.holdfast.benchmarks.report.Tables;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.RunnerException;

/** The commands that time something. */
public final class SpeedCommands {

  private static final List<Double> PERCENTILES = List.of(50.0, 99.0, 99.9);

  /** The size at which {@code scale} runs the peers too, some of which take long to fill. */
  private static final int WITH_PEERS = 4_000_000;

  private static final List<Provider> JCACHE_AND_MAP =
      Provider.ALL.stream().filter(each -> each != Provider.CAFFEINE_NATIVE).toList();

  /** The methods of {@link ScaleBenchmark}. */
  private enum Pass {
    PUT,
    GET
  }

  private SpeedCommands() {}

  public static void throughput(Arguments arguments, Console console)
      throws IOException, RunnerException {
    List<Workload> all = List.of(Workload.values());
    List<Workload> workloads = arguments.choices("--workloads", all).orElse(all);
    List<Provider> providers = arguments.choices("--providers", Provider.ALL).orElse(Provider.ALL);
    Optional<List<Integer>> threadCounts = arguments.numbers("--threads");
    Jmh jmh = Jmh.ofCalls(arguments);
    Results results = new Results(arguments);
    arguments.finish();

    Grid speed = Measurement.THROUGHPUT.newGrid();
    Grid allocation = Measurement.ALLOCATION.newGrid();
    for (Workload workload : workloads) {
      List<Provider> able = providers.stream().filter(workload::suits).toList();
      for (int threads : threadCounts.orElse(workload.usualThreads())) {
        List<String> row = List.of(Arguments.label(workload), String.valueOf(threads));
        var options = jmh.options(workload, Mode.Throughput, threads);
        jmh.run(row.get(0) + ", threads " + threads, able, options, console)
            .forEach(
                (provider, sample) -> {
                  speed.put(row, Arguments.label(provider), sample.score());
                  allocation.put(row, Arguments.label(provider), sample.allocatedBytes().value());
                });
      }
    }
    if (speed.rows().isEmpty()) {
      throw new BadInputException("None of these providers can run these workloads; add holdfast");
    }
    publish(Measurement.THROUGHPUT, speed, jmh, results, console);
    publish(Measurement.ALLOCATION, allocation, jmh, results, console);
  }

  public static void latency(Arguments arguments, Console console)
      throws IOException, RunnerException {
    List<Provider> able = Provider.ALL.stream().filter(Workload.CHURN::suits).toList();
    List<Provider> providers = arguments.choices("--providers", able).orElse(able);
    List<Integer> threadCounts = arguments.numbers("--threads").orElse(List.of(1, 2));
    Jmh jmh = Jmh.ofCalls(arguments);
    Results results = new Results(arguments);
    arguments.finish();

    Grid grid = Measurement.LATENCY.newGrid();
    for (int threads : threadCounts) {
      var options = jmh.options(Workload.CHURN, Mode.SampleTime, threads);
      var samples = jmh.run("churn, threads " + threads, providers, options, console);
      for (double rank : PERCENTILES) {
        List<String> row = List.of(String.valueOf(threads), String.valueOf(rank));
        samples.forEach(
            (provider, sample) ->
                grid.put(row, Arguments.label(provider), sample.percentile(rank)));
      }
    }
    publish(Measurement.LATENCY, grid, jmh, results, console);
  }

  public static void scale(Arguments arguments, Console console)
      throws IOException, RunnerException {
    Optional<List<Provider>> chosen = arguments.choices("--providers", Provider.ALL);
    List<Integer> sizes =
        arguments.numbers("--entries").orElse(List.of(1_000_000, WITH_PEERS, 10_000_000));
    List<Pass> both = List.of(Pass.values());
    List<Pass> passes = arguments.choices("--workloads", both).orElse(both);
    Jmh jmh = Jmh.ofPasses(arguments);
    Results results = new Results(arguments);
    arguments.finish();

    Grid grid = Measurement.SCALE.newGrid();
    for (Pass pass : passes) {
      String operation = Arguments.label(pass);
      for (int entries : sizes) {
        List<String> row = List.of(operation, String.valueOf(entries));
        List<Provider> providers =
            chosen.orElse(
                entries == WITH_PEERS ? JCACHE_AND_MAP : List.of(Provider.HOLDFAST, Provider.MAP));
        var options =
            jmh.options(ScaleBenchmark.class, operation, Mode.SingleShotTime, 1)
                .operationsPerInvocation(entries)
                .param("entries", String.valueOf(entries));
        jmh.run(operation + ", entries " + entries, providers, options, console)
            .forEach(
                (provider, sample) -> grid.put(row, Arguments.label(provider), sample.score()));
      }
    }
    publish(Measurement.SCALE, grid, jmh, results, console);
  }

  public static void longCache(Arguments arguments, Console console)
      throws IOException, RunnerException {
    List<Provider> able = List.of(Provider.HOLDFAST, Provider.MAP);
    List<Provider> providers = arguments.choices("--providers", able).orElse(able);
    List<Integer> threadCounts = arguments.numbers("--threads").orElse(List.of(1, 2));
    Jmh jmh = Jmh.ofCalls(arguments);
    Results results = new Results(arguments);
    arguments.finish();

    Grid grid = Measurement.LONG_CACHE.newGrid();
    for (int threads : threadCounts) {
      List<String> speed = List.of("millions of operations a second", String.valueOf(threads));
      List<String> bytes = List.of("bytes allocated by an operation", String.valueOf(threads));
      var options = jmh.options(LongCacheBenchmark.class, "mostlyReads", Mode.Throughput, threads);
      jmh.run("longs, threads " + threads, providers, options, console)
          .forEach(
              (provider, sample) -> {
                grid.put(speed, Arguments.label(provider), sample.score());
                grid.put(bytes, Arguments.label(provider), sample.allocatedBytes().value());
              });
    }
    publish(Measurement.LONG_CACHE, grid, jmh, results, console);
  }

  private static void publish(
      Measurement measurement, Grid grid, Jmh jmh, Results results, Console console)
      throws IOException {
    console.print(Tables.titled(measurement, grid));
    results.offer(measurement, grid, jmh.settings());
  }
}
