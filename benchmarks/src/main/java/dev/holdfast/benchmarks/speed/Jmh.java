package dev.holdfast.benchmarks.speed;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.Console;
import dev.holdfast.benchmarks.cli.Figure;
import dev.holdfast.benchmarks.report.Tables;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs one row of a table: one benchmark, for each provider in a JVM of its own. */
final class Jmh {
  private final int forks;
  private final int warmups;
  private final int iterations;
  private final int millis;
  private final List<String> jvmArguments = new ArrayList<>();

  /** The measured iterations of each of one provider's JVMs. */
  record Sample(List<Collection<IterationResult>> forks) {
    /** A JVM counts by its median, since another process now and then ruins a whole iteration. */
    Figure median(ToDoubleFunction<IterationResult> figure) {
      return Figure.medianOf(
          forks.stream()
              .mapToDouble(fork -> Figure.medianOf(fork.stream().mapToDouble(figure)).value()));
    }

    Figure score() {
      return median(iteration -> iteration.getPrimaryResult().getScore());
    }

    Figure percentile(double rank) {
      return median(iteration -> iteration.getPrimaryResult().getStatistics().getPercentile(rank));
    }

    Figure allocatedBytes() {
      return median(
          iteration ->
              requireNonNull(iteration.getSecondaryResults().get("gc.alloc.rate.norm")).getScore());
    }
  }

  /** With every core busy, the compiler needs about three seconds for a provider's write path. */
  static Jmh ofCalls(Arguments arguments) {
    return new Jmh(arguments, "512m", 12, 4);
  }

  /** An iteration is a whole pass over a large cache. */
  static Jmh ofPasses(Arguments arguments) {
    return new Jmh(arguments, "3g", 1, 1);
  }

  private Jmh(Arguments arguments, String heap, int usualWarmups, int usualIterations) {
    forks = arguments.number("--forks", 3);
    warmups = arguments.number("--warmups", usualWarmups);
    iterations = arguments.number("--iterations", usualIterations);
    millis = arguments.number("--millis", 300);
    // On a heap that is still being paged in, allocation is several times slower.
    jvmArguments.addAll(List.of("-Xms" + heap, "-Xmx" + heap, "-XX:+AlwaysPreTouch"));
    arguments
        .text("--jvm-args")
        .ifPresent(text -> jvmArguments.addAll(List.of(text.strip().split("\\s+"))));
  }

  String settings() {
    return "`--forks %d --warmups %d --iterations %d --millis %d`, `%s`"
        .formatted(forks, warmups, iterations, millis, String.join(" ", jvmArguments));
  }

  ChainedOptionsBuilder options(Class<?> benchmark, String method, Mode mode, int threads) {
    return new OptionsBuilder()
        .include(Pattern.quote(benchmark.getName() + "." + method) + "$")
        .mode(mode)
        .timeUnit(mode == Mode.Throughput ? TimeUnit.MICROSECONDS : TimeUnit.NANOSECONDS)
        .threads(threads)
        .forks(1)
        .warmupIterations(warmups)
        .warmupTime(TimeValue.milliseconds(millis))
        .measurementIterations(iterations)
        .measurementTime(TimeValue.milliseconds(millis))
        .jvmArgs(jvmArguments.toArray(String[]::new))
        .addProfiler(GCProfiler.class)
        .shouldFailOnError(true)
        .verbosity(VerboseMode.SILENT);
  }

  ChainedOptionsBuilder options(Workload workload, Mode mode, int threads) {
    return options(workload.benchmark(), workload.method, mode, threads)
        .param("workload", workload.name());
  }

  /** Providers take turns, fork by fork, so that a drift in the machine's speed is shared. */
  Map<Provider, Sample> run(
      String row, List<Provider> providers, ChainedOptionsBuilder options, Console console)
      throws RunnerException {
    Map<Provider, Sample> samples = new EnumMap<>(Provider.class);
    for (int fork = 0; fork < forks; fork++) {
      for (Provider provider : providers) {
        var own = new OptionsBuilder().parent(options.build()).param("provider", provider.name());
        var result = new Runner(own.build()).runSingle().getAggregatedResult();
        samples
            .computeIfAbsent(provider, unused -> new Sample(new ArrayList<>()))
            .forks()
            .add(result.getIterationResults());
        console.progress(
            "%-28s %-18s %s %s",
            row,
            provider.title(),
            result.getIterationResults().stream()
                .map(each -> Tables.figure(each.getPrimaryResult().getScore()))
                .collect(joining(" ")),
            result.getScoreUnit());
      }
    }
    return samples;
  }
}
