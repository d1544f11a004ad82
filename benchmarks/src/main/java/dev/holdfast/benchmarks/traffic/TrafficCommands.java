package dev.holdfast.benchmarks.traffic;

import static java.util.Comparator.comparingDouble;

import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.Console;
import dev.holdfast.benchmarks.cli.Grid;
import dev.holdfast.benchmarks.cli.Measurement;
import dev.holdfast.benchmarks.cli.Results;
import dev.holdfast.benchmarks.report.Tables;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Measures hit ratios on generated traffic, beside exact LRU. */
public final class TrafficCommands {
  private static final int SEED = 1;
  private static final int WORST_SHOWN = 5;

  /** How many points under LRU a hunt counts as a loss. */
  private static final int MARGIN = 2;

  private TrafficCommands() {}

  /** Plays each named kind of traffic through each provider. */
  public static void traffic(Arguments arguments, Console console) throws IOException {
    List<Integer> sizes = arguments.numbers("--sizes").orElse(List.of(10_000));
    List<Provider> providers = providers(arguments);
    Results results = new Results(arguments);
    arguments.finish();

    Grid grid = Measurement.HIT_RATIO_TRAFFIC.newGrid();
    for (Traffic traffic : Traffic.KINDS) {
      console.progress("%s", traffic.name());
      for (int size : sizes) {
        measure(traffic, size, SEED, providers, grid, size);
      }
    }
    console.print(Tables.titled(Measurement.HIT_RATIO_TRAFFIC, grid));
    results.offer(Measurement.HIT_RATIO_TRAFFIC, grid, "one thread");
  }

  /** Plays random traffic through Holdfast, and its worst cases through the others too. */
  public static void hunt(Arguments arguments, Console console) throws IOException {
    int count = arguments.number("--trials", 2000);
    int size = arguments.number("--size", 1000);
    List<Provider> providers = providers(arguments);
    Results results = new Results(arguments);
    arguments.finish();

    List<Trial> trials = new ArrayList<>();
    for (int seed = 1; seed <= count; seed++) {
      trials.add(Trial.run(seed, size));
      if (seed % 100 == 0) {
        console.progress("[%d/%d]", seed, count);
      }
    }
    trials.sort(comparingDouble(Trial::gain));
    Grid grid = Measurement.HIT_RATIO_WORST.newGrid();
    for (Trial trial : trials.subList(0, Math.min(WORST_SHOWN, count))) {
      measure(RandomTraffic.of(trial.seed()), size, trial.seed(), providers, grid, trial.seed());
    }
    String summary =
        Sources.format(
            "`--trials %d --size %d`, of which %d were more than %d points under LRU and %d as far over",
            count,
            size,
            trials.stream().filter(trial -> trial.gain() < -MARGIN).count(),
            MARGIN,
            trials.stream().filter(trial -> trial.gain() > MARGIN).count());
    console.print(Tables.titled(Measurement.HIT_RATIO_WORST, grid) + "\n" + summary + "\n");
    results.replace(Measurement.HIT_RATIO_WORST, grid, summary);
  }

  private static List<Provider> providers(Arguments arguments) {
    return arguments.choices("--providers", Provider.JCACHE).orElse(Provider.JCACHE);
  }

  private static void measure(
      Traffic traffic, int size, int seed, List<Provider> providers, Grid grid, int label) {
    List<String> row = List.of(traffic.name(), String.valueOf(label));
    for (Provider provider : providers) {
      grid.put(
          row, Arguments.label(provider), Player.through(provider, traffic.phases(), size, seed));
    }
    grid.put(row, "lru", Player.throughLru(traffic.phases(), size, seed));
  }

  /** Holdfast's points over exact LRU on the traffic of a seed. */
  private record Trial(int seed, double gain) {
    static Trial run(int seed, int size) {
      List<Phase> phases = RandomTraffic.of(seed).phases();
      double own = Player.through(Provider.HOLDFAST, phases, size, seed);
      return new Trial(seed, own - Player.throughLru(phases, size, seed));
    }
  }
}
