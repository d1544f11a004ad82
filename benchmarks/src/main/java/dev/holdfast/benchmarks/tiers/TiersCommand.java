package dev.holdfast.benchmarks.tiers;

import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.Console;
import dev.holdfast.benchmarks.cli.Figure;
import dev.holdfast.benchmarks.cli.Fork;
import dev.holdfast.benchmarks.cli.Grid;
import dev.holdfast.benchmarks.cli.Measurement;
import dev.holdfast.benchmarks.cli.Results;
import dev.holdfast.benchmarks.report.Tables;
import java.io.IOException;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;

/**
 * Measures each {@link Setup} on Holdfast and on Ehcache, which take turns, each in a JVM of its
 * own.
 */
public final class TiersCommand {
  /** The writes that Ehcache queues for its disk fill a smaller heap at ten million entries. */
  private static final List<String> JVM_ARGUMENTS =
      List.of("-Xms3g", "-Xmx3g", "-XX:+AlwaysPreTouch", "-XX:MaxDirectMemorySize=6g");

  private static final List<Provider> WITH_TIERS = List.of(Provider.HOLDFAST, Provider.EHCACHE);

  private TiersCommand() {}

  public static void run(Arguments arguments, Console console)
      throws IOException, InterruptedException {
    List<Setup> all = List.of(Setup.values());
    List<Setup> setups = arguments.choices("--tiers", all).orElse(all);
    List<Integer> sizes = arguments.numbers("--entries").orElse(List.of(1_000_000, 10_000_000));
    List<Provider> providers = arguments.choices("--providers", WITH_TIERS).orElse(WITH_TIERS);
    int forks = arguments.number("--forks", 3);
    int millis = arguments.number("--millis", 3000);
    Results results = new Results(arguments);
    arguments.finish();

    Grid grid = Measurement.TIERS.newGrid();
    for (int entries : sizes) {
      for (Setup setup : setups) {
        Map<Provider, Map<String, DoubleStream.Builder>> runs = new EnumMap<>(Provider.class);
        for (int fork = 0; fork < forks; fork++) {
          for (Provider provider : providers) {
            String said =
                Fork.run(
                    JVM_ARGUMENTS,
                    TierRun.class,
                    setup.name(),
                    provider.name(),
                    "" + entries,
                    "" + millis);
            console.progress(
                "%-10s %,10d %-9s %s",
                Arguments.label(setup),
                entries,
                provider.title(),
                said.replaceAll("\\.\\d+\\R?", "  "));
            var own = runs.computeIfAbsent(provider, unused -> new LinkedHashMap<>());
            said.lines()
                .map(line -> line.split("=", 2))
                .forEach(
                    parts ->
                        own.computeIfAbsent(parts[0], unused -> DoubleStream.builder())
                            .add(Double.parseDouble(parts[1])));
          }
        }
        runs.forEach(
            (provider, calls) ->
                calls.forEach(
                    (call, rates) ->
                        grid.put(
                            List.of(
                                Arguments.label(setup),
                                String.format(Locale.ROOT, "%,d", entries),
                                call),
                            Arguments.label(provider),
                            Figure.medianOf(rates.build()))));
      }
    }
    console.print(Tables.titled(Measurement.TIERS, grid));
    results.offer(
        Measurement.TIERS,
        grid,
        "`--millis %d`, `%s`".formatted(millis, String.join(" ", JVM_ARGUMENTS)));
  }
}
