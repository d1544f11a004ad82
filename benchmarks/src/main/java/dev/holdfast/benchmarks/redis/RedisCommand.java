package dev.holdfast.benchmarks.redis;

import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.BadInputException;
import dev.holdfast.benchmarks.cli.Console;
import dev.holdfast.benchmarks.redis.RedisBenchmark.Client;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import javax.cache.Cache;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Starts a redis-server on the loopback interface, and measures each client against it. */
public final class RedisCommand {
  private static final String HOST = "127.0.0.1";
  private static final int WRITES_TIMED = 20_000;

  private enum Measure {
    NEAR_GET,
    GET,
    PUT,
    INVALIDATION
  }

  private final List<Measure> measures;
  private final List<Integer> threads;
  private final int forks;
  private final int warmups;
  private final int iterations;
  private final TimeValue time;
  private final Console console;

  private RedisCommand(Arguments arguments, Console console) {
    List<Measure> all = List.of(Measure.values());
    this.measures = arguments.choices("--measures", all).orElse(all);
    this.threads = arguments.numbers("--threads").orElse(List.of(1, 8));
    this.forks = arguments.number("--forks", 3);
    this.warmups = arguments.number("--warmups", 8);
    this.iterations = arguments.number("--iterations", 5);
    this.time = TimeValue.milliseconds(arguments.number("--millis", 1000));
    this.console = console;
    arguments.finish();
  }

  public static void run(Arguments arguments, Console console) throws IOException, RunnerException {
    RedisCommand command = new RedisCommand(arguments, console);
    int port;
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = probe.getLocalPort();
    }
    Process server = startServer(port);
    try {
      command.measure("redis://" + HOST + ":" + port);
    } finally {
      server.destroy();
    }
  }

  private static Process startServer(int port) throws IOException {
    Process server;
    try {
      server =
          new ProcessBuilder(
                  "redis-server", "--bind", HOST, "--port", Integer.toString(port), "--save", "")
              .redirectErrorStream(true)
              .start();
    } catch (IOException e) {
      throw new BadInputException("Cannot run redis-server; install it, and put it on the PATH");
    }
    Runtime.getRuntime().addShutdownHook(new Thread(server::destroy));
    BufferedReader log = server.inputReader();
    StringJoiner printed = new StringJoiner("\n");
    for (String line = log.readLine(); line != null; line = log.readLine()) {
      if (line.contains("Ready to accept connections")) {
        return server;
      }
      printed.add(line);
    }
    throw new BadInputException("redis-server did not start:%n%s", printed);
  }

  private void measure(String url) throws RunnerException {
    StringJoiner table = new StringJoiner("\n");
    for (Measure measure : measures) {
      if (measure == Measure.INVALIDATION) {
        table.add(invalidationDelay(url));
        continue;
      }
      for (int count : threads) {
        table.add(compare(url, measure, count));
      }
    }
    console.print(table.toString());
  }

  /** The clients take turns, fork by fork, so that a drift in the machine's speed is shared. */
  private String compare(String url, Measure measure, int count) throws RunnerException {
    Client holdfast = measure == Measure.GET ? Client.HOLDFAST_WITHOUT_NEAR_CACHE : Client.HOLDFAST;
    List<Long> own = new ArrayList<>();
    List<Long> peer = new ArrayList<>();
    for (int fork = 0; fork < forks; fork++) {
      own.addAll(rates(url, measure, holdfast, count));
      peer.addAll(rates(url, measure, Client.REDISSON, count));
    }
    return String.format(
        Locale.ROOT,
        "%s, %d threads: Holdfast %,.0f a second, Redisson %,.0f, ratio %.2f",
        Arguments.label(measure),
        count,
        median(own),
        median(peer),
        median(own) / median(peer));
  }

  private static double median(List<Long> rates) {
    List<Long> sorted = rates.stream().sorted().toList();
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2.0;
  }

  /** Returns each iteration's operations a second, from a JVM of its own. */
  private List<Long> rates(String url, Measure measure, Client client, int count)
      throws RunnerException {
    String method = measure == Measure.PUT ? "put" : "get";
    var options =
        new OptionsBuilder()
            .include(Pattern.quote(RedisBenchmark.class.getName() + "." + method) + "$")
            .param("client", client.name())
            .param("url", url)
            .mode(Mode.Throughput)
            .timeUnit(TimeUnit.SECONDS)
            .threads(count)
            .forks(1)
            .warmupIterations(warmups)
            .warmupTime(time)
            .measurementIterations(iterations)
            .measurementTime(time)
            .jvmArgs("-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch")
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    var result = new Runner(options).runSingle().getAggregatedResult();
    List<Long> rates =
        result.getIterationResults().stream()
            .map(iteration -> Math.round(iteration.getPrimaryResult().getScore()))
            .toList();
    console.progress("%s, %d threads, %s: %s", method, count, Arguments.label(client), rates);
    return rates;
  }

  /** Times how long one client goes on serving its near copy once another has begun a put. */
  @SuppressWarnings("ThreadPriorityCheck") // Parking would take longer than what is timed.
  private static String invalidationDelay(String url) {
    long[] fromStart = new long[WRITES_TIMED];
    long[] fromReturn = new long[WRITES_TIMED];
    try (Clients clients = new Clients(url)) {
      Cache<Long, String> writer = clients.holdfast(false);
      Cache<Long, String> reader = clients.holdfast(true);
      // The first half is the warm-up, and is overwritten.
      for (int write = 0; write < 2 * WRITES_TIMED; write++) {
        String value = Integer.toString(write);
        long began = System.nanoTime();
        writer.put(0L, value);
        long returned = System.nanoTime();
        long asked = returned;
        while (!value.equals(reader.get(0L))) {
          Thread.yield(); // The thread that brings the invalidation may need this core.
          asked = System.nanoTime();
        }
        fromStart[write % WRITES_TIMED] = asked - began;
        fromReturn[write % WRITES_TIMED] = asked - returned;
      }
    }
    return percentiles("invalidation, from the start of put: ", fromStart)
        + "\n"
        + percentiles("invalidation, from the return of put:", fromReturn);
  }

  private static String percentiles(String title, long[] nanos) {
    Arrays.sort(nanos);
    return String.format(
        Locale.ROOT,
        "%s median %d us, 99%% %d us, 99.9%% %d us",
        title,
        nanos[nanos.length / 2] / 1000,
        nanos[nanos.length * 99 / 100] / 1000,
        nanos[nanos.length * 999 / 1000] / 1000);
  }
}
