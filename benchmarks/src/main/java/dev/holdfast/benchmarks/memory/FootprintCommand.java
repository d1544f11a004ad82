package dev.holdfast.benchmarks.memory;

import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.Console;
import dev.holdfast.benchmarks.cli.Fork;
import dev.holdfast.benchmarks.cli.Grid;
import dev.holdfast.benchmarks.cli.Measurement;
import dev.holdfast.benchmarks.cli.Results;
import dev.holdfast.benchmarks.report.Tables;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Measures each {@link Footprint} for each provider. */
public final class FootprintCommand {
  private FootprintCommand() {}

  public static void run(Arguments arguments, Console console)
      throws IOException, InterruptedException {
    List<Footprint> all = List.of(Footprint.values());
    List<Footprint> cases = arguments.choices("--cases", all).orElse(all);
    Optional<List<Provider>> providers = arguments.choices("--providers", Provider.ALL);
    Results results = new Results(arguments);
    arguments.finish();

    Grid grid = Measurement.FOOTPRINT.newGrid();
    for (Footprint footprint : cases) {
      for (Provider provider : providers.orElse(footprint.usualProviders())) {
        if (footprint.suits(provider)) {
          double bytes = measure(footprint, provider);
          console.progress("%-34s %-18s %.1f B", footprint.title, provider.title(), bytes);
          grid.put(List.of(footprint.title), Arguments.label(provider), bytes);
        }
      }
    }
    console.print(Tables.titled(Measurement.FOOTPRINT, grid));
    results.offer(
        Measurement.FOOTPRINT, grid, "`" + String.join(" ", Footprint.JVM_ARGUMENTS) + "`");
  }

  private static double measure(Footprint footprint, Provider provider)
      throws IOException, InterruptedException {
    return Double.parseDouble(
        Fork.run(Footprint.JVM_ARGUMENTS, Footprint.class, footprint.name(), provider.name()));
  }
}
