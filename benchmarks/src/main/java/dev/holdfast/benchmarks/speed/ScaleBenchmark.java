package dev.holdfast.benchmarks.speed;

import dev.holdfast.benchmarks.caches.Keys;
import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.caches.Spec;
import dev.holdfast.benchmarks.caches.Subject;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Fills a cache, and reads all over it. A call handles as many keys as there are entries. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and then calls the setup methods.
public class ScaleBenchmark {
  @Param("HOLDFAST")
  public Provider provider;

  @Param("1000000")
  public int entries;

  private Long[] keys;

  /** A new cache for each iteration. */
  @State(Scope.Benchmark)
  public static class Empty {
    private Subject<Long> subject;

    @Setup(Level.Iteration)
    public void open(ScaleBenchmark benchmark) {
      subject = benchmark.open();
    }

    @TearDown(Level.Iteration)
    public void close() {
      subject.close();
    }
  }

  /** One full cache, and keys drawn evenly from it. */
  @State(Scope.Benchmark)
  public static class Full {
    private Subject<Long> subject;
    private Long[] draws;

    @Setup
    public void open(ScaleBenchmark benchmark) {
      subject = benchmark.open();
      benchmark.putAll(subject);
      draws = Keys.uniform(benchmark.keys, benchmark.entries, 0);
    }
  }

  @Setup
  public void makeKeys() {
    keys = Keys.distinct(entries);
  }

  @Benchmark
  public void put(Empty empty) {
    putAll(empty.subject);
  }

  @Benchmark
  public int get(Full full) {
    int hits = 0;
    for (Long key : full.draws) {
      hits += full.subject.get(key) == null ? 0 : 1;
    }
    return hits;
  }

  private Subject<Long> open() {
    return provider.open(new Spec<>(Long.class, entries));
  }

  private void putAll(Subject<Long> subject) {
    for (Long key : keys) {
      subject.put(key, key);
    }
  }
}
