package dev.holdfast.benchmarks.speed;

import dev.holdfast.HoldfastCachingProvider;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** What a bound in bytes costs a hit and a put, beside a bound in entries that holds as many. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(
    value = 3,
    jvmArgs = {"-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch"})
@Warmup(iterations = 12, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 6, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters, and calls the set-up.
public class BytesBenchmark {
  private static final int RESIDENT = 1 << 13;

  record Address(String street, String city, int zip) implements Serializable {}

  record Customer(long id, String name, Address address, LocalDate since, List<String> tags)
      implements Serializable {}

  @Param({"default.max-size=16000", "default.max-memory=8MB", "manager.max-memory=8MB"})
  public String bound;

  @Param({"true", "false"})
  public String byValue;

  private CacheManager manager;
  private Cache<Long, Customer> cache;
  private long next;

  /** For JMH. */
  public BytesBenchmark() {}

  @Setup
  public void fill() {
    Properties settings = new Properties();
    String[] setting = bound.split("=", 2);
    settings.setProperty("holdfast." + setting[0], setting[1]);
    settings.setProperty("holdfast.default.store-by-value", byValue);
    manager = new HoldfastCachingProvider().getCacheManager(null, null, settings);
    cache = manager.createCache("customers", new MutableConfiguration<>());
    while (next < RESIDENT) {
      put();
    }
  }

  @TearDown
  public void close() {
    manager.close();
  }

  @Benchmark
  public Customer hit() {
    return cache.get(next++ * 7919 % RESIDENT);
  }

  /** Stores a new key, which evicts once the cache is full. The value is made as a load would. */
  @Benchmark
  public void put() {
    long id = next++;
    cache.put(
        id,
        new Customer(
            id,
            "Customer " + id,
            new Address(id + " High Street", "Leeds", 7),
            LocalDate.ofEpochDay(id % 20_000),
            List.of("new", "retail")));
  }
}
