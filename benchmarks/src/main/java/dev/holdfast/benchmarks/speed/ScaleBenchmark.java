package dev.holdfast.benchmarks.speed;

import dev.holdfast.benchmarks.caches.Keys;
import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.caches.Subject;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Fills a deployed cache, and reads all over it, with a new key for each operation. A call handles
 * as many keys as there are entries.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and then calls the setup methods.
public class ScaleBenchmark {
  @Param("HOLDFAST")
  public Provider provider;

  @Param("1000000")
  public int entries;

  /** A new cache for each iteration. */
  @State(Scope.Benchmark)
  public static class Empty {
    private Subject<Long, Long> subject;

    @Setup(Level.Iteration)
    public void open(ScaleBenchmark benchmark) {
      subject = benchmark.open();
      System.gc(); // The last cache is not this one's to collect.
    }

    @TearDown(Level.Iteration)
    public void close() {
      subject.close();
    }
  }

  /** One full cache, and keys drawn evenly from it. */
  @State(Scope.Benchmark)
  public static class Full {
    private Subject<Long, Long> subject;
    private int[] draws;

    @Setup
    public void open(ScaleBenchmark benchmark) {
      subject = benchmark.open();
      benchmark.putAll(subject);
      draws = new SplittableRandom(0).ints(benchmark.entries, 0, benchmark.entries).toArray();
      System.gc(); // Or the reads would run beside the collector's work on the fill.
    }
  }

  @Benchmark
  public void put(Empty empty) {
    putAll(empty.subject);
  }

  @Benchmark
  public int get(Full full) {
    int hits = 0;
    for (int number : full.draws) {
      hits += full.subject.get(Keys.scatter(number)) == null ? 0 : 1;
    }
    return hits;
  }

  private Subject<Long, Long> open() {
    return provider.open(Workload.deployed(Long.class, Long.class, entries));
  }

  private void putAll(Subject<Long, Long> subject) {
    for (int number = 0; number < entries; number++) {
      Long key = Keys.scatter(number);
      subject.put(key, key);
    }
  }
}
