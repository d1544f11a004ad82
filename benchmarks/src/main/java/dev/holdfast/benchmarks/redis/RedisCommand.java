package dev.holdfast.benchmarks.redis;

import dev.holdfast.benchmarks.cli.Arguments;
import dev.holdfast.benchmarks.cli.BadInputException;
import dev.holdfast.benchmarks.cli.Console;
import dev.holdfast.benchmarks.redis.RedisBenchmark.Client;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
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
    GET,
    PUT,
    INVALIDATION
  }

  private final List<Measure> measures;
  private final List<Integer> threads;
  private final int warmups;
  private final int iterations;
  private final TimeValue time;
  private final Console console;

  private RedisCommand(Arguments arguments, Console console) {
    List<Measure> all = List.of(Measure.values());
    this.measures = arguments.choices("--measures", all).orElse(all);
    this.threads = arguments.numbers("--threads").orElse(List.of(1, 8));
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
        double peer = throughput(url, measure, Client.REDISSON, count);
        table.add(row(measure, count, Client.REDISSON, peer, peer));
        for (Client client : List.of(Client.HOLDFAST, Client.HOLDFAST_WITHOUT_NEAR_CACHE)) {
          if (measure == Measure.GET || client == Client.HOLDFAST) {
            table.add(row(measure, count, client, throughput(url, measure, client, count), peer));
          }
        }
      }
    }
    console.print(table.toString());
  }

  private static String row(Measure measure, int threads, Client client, double rate, double peer) {
    return String.format(
        Locale.ROOT,
        "%s, %d threads, %-28s %,13.0f a second %9.2fx",
        Arguments.label(measure),
        threads,
        Arguments.label(client),
        rate,
        rate / peer);
  }

  /** Returns the median iteration's operations a second, from a JVM of its own. */
  private double throughput(String url, Measure measure, Client client, int count)
      throws RunnerException {
    var options =
        new OptionsBuilder()
            .include(
                Pattern.quote(RedisBenchmark.class.getName() + "." + Arguments.label(measure))
                    + "$")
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
    long[] scores =
        new Runner(options)
            .runSingle().getAggregatedResult().getIterationResults().stream()
                .mapToLong(iteration -> Math.round(iteration.getPrimaryResult().getScore()))
                .toArray();
    console.progress(
        "%s, %d threads, %s: %s",
        Arguments.label(measure), count, Arguments.label(client), Arrays.toString(scores));
    Arrays.sort(scores);
    return (scores[(scores.length - 1) / 2] + scores[scores.length / 2]) / 2.0;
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
