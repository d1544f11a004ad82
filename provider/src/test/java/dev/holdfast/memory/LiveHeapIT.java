package dev.holdfast.memory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.lessThan;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the collector finds alive of a full cache, in JVMs that lay objects out in each way. */
class LiveHeapIT {
  private static final int BOUND = 4 << 20;

  /** Prints each kind of value with the live heap of a full cache, over its bound. */
  public static final class Measurer {
    private Measurer() {}

    public static void main(String[] arguments) {
      Samples.ALL.forEach((kind, values) -> fill(values, BOUND / 16).close()); // Loads the classes.
      Samples.ALL.forEach((kind, values) -> System.out.println(kind + "=" + measure(values)));
      System.out.println("caches that fill one budget in turn=" + measureBudget());
    }

    private static double measureBudget() {
      long before = live();
      Properties settings = new Properties();
      settings.setProperty("holdfast.manager.max-memory", BOUND + "B");
      try (CacheManager manager =
          new HoldfastCachingProvider().getCacheManager(null, null, settings)) {
        Random random = new Random(1);
        for (int turn = 0; turn < 5; turn++) {
          Cache<Integer, Integer> cache =
              manager.createCache("c" + turn, new MutableConfiguration<>());
          random
              .ints(300_000, 0, 40_000)
              .filter(key -> cache.get(key) == null)
              .forEach(key -> cache.put(key, key));
        }
        return (double) (live() - before) / BOUND;
      }
    }

    private static double measure(IntFunction<Object> values) {
      long before = live();
      try (CacheManager manager = fill(values, BOUND)) {
        return (double) (live() - before) / BOUND;
      }
    }

    private static CacheManager fill(IntFunction<Object> values, long bound) {
      CacheManager manager = new HoldfastCachingProvider().getCacheManager();
      var cache =
          (HoldfastCache<Object, Object>)
              manager.createCache(
                  "c",
                  new HoldfastConfiguration<>()
                      .setMaxMemory(bound)
                      .setStoreByValue(false)
                      .setStatisticsEnabled(true));
      for (int i = 1000; i % 16 != 0 || cache.stats().evictions() <= cache.size(); i++) {
        cache.put("key " + i, values.apply(i));
      }
      return manager;
    }

    private static long live() {
      System.gc();
      return ManagementFactory.getMemoryPoolMXBeans().stream()
          .filter(pool -> pool.getCollectionUsage() != null)
          .mapToLong(pool -> pool.getCollectionUsage().getUsed())
          .sum();
    }
  }

  /** Runs out of memory unless the settings bound it. */
  public static final class Hoarder {
    private Hoarder() {}

    public static void main(String[] arguments) {
      CacheManager manager = Caching.getCachingProvider().getCacheManager();
      List<Cache<Object, Object>> caches =
          IntStream.range(0, 100)
              .mapToObj(i -> manager.createCache("c" + i, new MutableConfiguration<>()))
              .toList();
      for (int i = 0; i < 200_000; i++) {
        caches.get(i % 100).put(i, i % 2 == 0 ? Samples.customer(i) : new byte[i % 2000]);
      }
      System.out.println("survived");
    }
  }

  private static List<String> run(Class<?> main, String options) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-Djava.util.logging.config.file=../.mvn/test-logging.properties");
    command.addAll(List.of(options.split(" ")));
    command.addAll(
        List.of(
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            main.getName()));
    try (var output =
        new ProcessBuilder(command).redirectErrorStream(true).start().inputReader(UTF_8)) {
      return output.lines().toList();
    }
  }

  static Stream<String> layouts() {
    Stream<String> compact =
        Runtime.version().feature() < 25
            ? Stream.empty()
            : Stream.of(
                "-XX:+UseCompactObjectHeaders",
                "-XX:+UseCompactObjectHeaders -XX:-UseCompressedOops");
    return Stream.concat(Stream.of("-XX:+UseCompressedOops", "-XX:-UseCompressedOops"), compact);
  }

  /** A warning of the JVM's or of Holdfast's would be a line too. */
  @ParameterizedTest
  @MethodSource("layouts")
  void aFullCacheIsAtMostATenthAboveItsBoundAndAFifthBelow(String layout) throws IOException {
    List<String> lines =
        run(Measurer.class, "-XX:+UseSerialGC -XX:MarkSweepDeadRatio=0 -Xmx256m " + layout);

    assertThat(lines, hasSize(Samples.ALL.size() + 1));

    for (String line : lines) {
      assertThat(
          line,
          Double.parseDouble(line.substring(line.indexOf('=') + 1)),
          both(greaterThan(0.8)).and(lessThan(1.1)));
    }
  }

  @Test
  void aRunThatExhaustsASmallHeapSurvivesOnOneSetting() throws IOException {
    assertThat(
        run(Hoarder.class, "-Xmx32m -XX:+ExitOnOutOfMemoryError"),
        hasItem(containsString("OutOfMemoryError")));
    assertThat(
        run(Hoarder.class, "-Xmx32m -Dholdfast.manager.max-memory=25%"), contains("survived"));
  }
}
