package dev.holdfast.benchmarks;

import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.BadInputException;
import dev.holdfast.benchmarks.cli.Console;
import dev.holdfast.benchmarks.memory.FootprintCommand;
import dev.holdfast.benchmarks.redis.RedisCommand;
import dev.holdfast.benchmarks.replay.BudgetCommand;
import dev.holdfast.benchmarks.replay.ReplayCommand;
import dev.holdfast.benchmarks.replay.SizeCommand;
import dev.holdfast.benchmarks.report.ReportCommand;
import dev.holdfast.benchmarks.speed.SpeedCommands;
import dev.holdfast.benchmarks.tiers.TiersCommand;
import dev.holdfast.benchmarks.traffic.TrafficCommands;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.openjdk.jmh.runner.RunnerException;

/** Runs the command that the first argument names. */
public final class Main {
  private static final String USAGE =
      """
      Usage: java -jar benchmarks.jar COMMAND [OPTIONS]

      To choose a size for a cache:
        size LOG       Hit ratio by size and policy for a log of keys, one a line, gzip or not
                       --sizes 1000,5000  --policies adaptive,lru,slru,lfu,purge  --chart FILE.svg

      To measure Holdfast beside other providers:
        throughput     Operations a second, and bytes allocated by each
                       --workloads application,application-invoke,read,deployed,mixed,churn,
                                   listener,writer,weigher,by-value,read-through,invoke,
                                   access-expiry,lease  --threads 1,2,8
        latency        Percentiles of one operation's time under churn   --threads 1,2
        scale          Time per entry as a cache grows   --entries 1000000,4000000,10000000
                       --workloads put,get
        long-cache     LongCache beside a map of boxes                   --threads 1,2
        footprint      Bytes per entry   --cases full,ttl,large,empty
        tiers          Off-heap and disk beside Ehcache   --entries 1000000,10000000  --forks 3
                       --tiers off-heap,disk,serialized  --millis 3000
        replay FOLDER  Hit ratios on a folder of traces   --weighted  --threads 4
        budget FOLDER  Hit ratios with the traces in one budget, and the error of the estimates
        traffic        Hit ratios on generated tokens, sessions, rate limits and more   --sizes 10000
        hunt           The random traffic on which Holdfast is furthest under LRU
                       --trials 2000  --size 1000
        report         Rewrites the tables and charts in docs/ from the saved results   --docs DIR
        jmh ...        JMH's own command line, for profilers

      To measure Holdfast on Redis beside Redisson (it starts its own redis-server):
        redis          --measures near-get,get,put,invalidation  --threads 1,8
                       --forks 3  --warmups 8  --iterations 5  --millis 1000

      Options of the measuring commands:
        --providers holdfast,caffeine,cache2k,ehcache,caffeine-native,map
        --save         Merges the figures into the saved results
        --results DIR  Where results are saved (benchmarks/results)
      Options of the timed commands:
        --forks 3  --warmups 12  --iterations 4  --millis 300  --jvm-args "-XX:+UseParallelGC"
                 (scale: --warmups 1  --iterations 1, each a whole pass over the cache)
      """;

  private Main() {}

  public static void main(String[] args) throws IOException, InterruptedException, RunnerException {
    if (args.length > 0 && args[0].equals("jmh")) {
      org.openjdk.jmh.Main.main(Arrays.copyOfRange(args, 1, args.length));
    } else {
      System.exit(run(List.of(args), new Console(System.out, System.err)));
    }
  }

  /** Returns the exit status: 0, or 2 for bad input. */
  static int run(List<String> args, Console console)
      throws IOException, InterruptedException, RunnerException {
    if (args.isEmpty() || args.contains("--help") || args.contains("-h")) {
      console.print(USAGE);
      return 0;
    }
    try {
      Arguments arguments = new Arguments(args.subList(1, args.size()));
      switch (args.get(0)) {
        case "size" -> SizeCommand.run(arguments, console);
        case "throughput" -> SpeedCommands.throughput(arguments, console);
        case "latency" -> SpeedCommands.latency(arguments, console);
        case "scale" -> SpeedCommands.scale(arguments, console);
        case "long-cache" -> SpeedCommands.longCache(arguments, console);
        case "footprint" -> FootprintCommand.run(arguments, console);
        case "tiers" -> TiersCommand.run(arguments, console);
        case "replay" -> ReplayCommand.run(arguments, console);
        case "budget" -> BudgetCommand.run(arguments, console);
        case "traffic" -> TrafficCommands.traffic(arguments, console);
        case "hunt" -> TrafficCommands.hunt(arguments, console);
        case "redis" -> RedisCommand.run(arguments, console);
        case "report" -> ReportCommand.run(arguments, console);
        case "help" -> console.print(USAGE);
        default ->
            throw new BadInputException(
                "There is no command \"%s\"; --help lists them", args.get(0));
      }
      return 0;
    } catch (BadInputException e) {
      console.progress("%s", e.getMessage());
      return 2;
    } catch (OutOfMemoryError e) {
      console.progress("Out of memory; shorten the input, or raise the heap: java -Xmx8g -jar ...");
      return 2;
    }
  }
}
