package dev.holdfast.benchmarks.speed;

import static java.util.Objects.requireNonNull;

import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.benchmarks.caches.Keys;
import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.caches.Subject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.ThreadParams;

/**
 * The operations of each {@link Workload} that has one cache. Keys are drawn before the clock
 * starts, so the harness costs an operation one array read. Every provider is asked with the
 * instances that it stored.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and then calls the setup methods.
public class CacheBenchmark {
  private static final ReadValue<Long> READ_VALUE = new ReadValue<>();

  @Param("HOLDFAST")
  public Provider provider;

  @Param("READ")
  public Workload workload;

  private Long[] keys;
  private Subject<Long, Object> subject;
  private HoldfastCache<Long, Object> holdfast;

  /**
   * One thread's keys. Threads do not share a sequence, since one that fell in behind another would
   * hit on all that the other had just put.
   */
  @State(Scope.Thread)
  public static class Draws {
    private Long[] draws;
    private int position;

    @Setup
    public void draw(CacheBenchmark benchmark, ThreadParams thread) {
      int count = Math.max(1 << 20, 2 * benchmark.keys.length);
      draws = Keys.zipf(benchmark.keys, count, thread.getThreadIndex());
    }

    Long next() {
      return draws[position++ & (draws.length - 1)];
    }
  }

  @Setup
  @SuppressWarnings("unchecked") // The workload makes values of the type that its spec names.
  public void fill() {
    keys = Keys.distinct(workload.keyCount());
    subject = (Subject<Long, Object>) provider.open(workload.spec());
    if (workload == Workload.LEASE) {
      holdfast = subject.jcache().unwrap(HoldfastCache.class);
    }
    // Shuffled, or the popular entries would be neighbours in memory.
    List<Long> stored = new ArrayList<>(Arrays.asList(keys));
    Collections.shuffle(stored, new Random(0));
    for (Long key : stored.subList(0, Math.min(keys.length, Workload.BOUND))) {
      subject.put(key, workload.valueOf(key));
    }
    // As in a cache that has run for a while, entries are old and not strewn among garbage.
    System.gc();
  }

  @TearDown
  public void check() {
    workload.checkAndClose(provider, subject);
  }

  @Benchmark
  public @Nullable Object get(Draws draws) {
    return subject.get(draws.next());
  }

  /** Every fourth operation puts a value other than the one that the key is likely to have. */
  @Benchmark
  public @Nullable Object getOrPut(Draws draws) {
    Long key = draws.next();
    if ((draws.position & 3) != 0) {
      return subject.get(key);
    }
    subject.put(key, draws.draws[(draws.position - 2) & (draws.draws.length - 1)]);
    return null;
  }

  @Benchmark
  public @Nullable Object getElsePut(Draws draws) {
    Long key = draws.next();
    Object value = subject.get(key);
    if (value == null) {
      subject.put(key, key);
    }
    return value;
  }

  @Benchmark
  public @Nullable Object invoke(Draws draws) {
    return subject.jcache().invoke(draws.next(), READ_VALUE);
  }

  @Benchmark
  public Object lease(Draws draws) {
    try (Lease<Long, Object> lease = requireNonNull(holdfast.acquire(draws.next()))) {
      return lease.value();
    }
  }
}
