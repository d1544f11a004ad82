package dev.holdfast.benchmarks.speed;

import dev.holdfast.benchmarks.caches.Keys;
import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.caches.Subject;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.ThreadParams;

/**
 * Calls as an application makes them. Four caches with four classes of key take turns, so the
 * compiler cannot fit a provider to one class, and each call builds a new key, so none is found by
 * identity. Building it is part of the time.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and then calls the setup methods.
public class ApplicationBenchmark {
  private static final Object VALUE = "value";
  private static final ReadValue<Object> READ_VALUE = new ReadValue<>();
  private static final List<Class<?>> KEY_TYPES =
      List.of(Long.class, String.class, OrderLine.class, UUID.class);

  @Param("HOLDFAST")
  public Provider provider;

  @Param("APPLICATION")
  public Workload workload;

  private Subject<Object, Object>[] caches;

  private record OrderLine(long order, int line) {}

  /** One thread's ranks of popularity; see {@link CacheBenchmark.Draws}. */
  @State(Scope.Thread)
  public static class Draws {
    private int[] ranks;
    private int position;

    @Setup
    public void draw(ApplicationBenchmark benchmark, ThreadParams thread) {
      ranks = Keys.zipf(benchmark.workload.keyCount(), 1 << 22, thread.getThreadIndex());
    }

    int nextCache() {
      return ++position & 3;
    }

    int rank() {
      return ranks[position & (ranks.length - 1)];
    }
  }

  private static Object key(int cache, int rank) {
    long bits = Keys.scatter(rank);
    return switch (cache) {
      case 0 -> bits;
      case 1 -> "user:" + (rank + 100_000);
      case 2 -> new OrderLine(bits, rank & 7);
      default -> new UUID(bits, Keys.scatter(bits));
    };
  }

  @Setup
  @SuppressWarnings("unchecked") // Each cache is only given keys of its type.
  public void fill() {
    caches =
        KEY_TYPES.stream()
            .map(type -> provider.open(Workload.deployed(type, Object.class, Workload.BOUND)))
            .toArray(Subject[]::new);
    for (int rank : firstCalls()) {
      for (int cache = 0; cache < caches.length; cache++) {
        getElsePut(cache, rank);
      }
    }
    System.gc();
  }

  /** Enough of the traffic for the policies to settle, or else every key once, in no order. */
  private List<Integer> firstCalls() {
    int keys = workload.keyCount();
    if (workload.evicts()) {
      return IntStream.of(Keys.zipf(keys, 4 * keys, -1)).boxed().toList();
    }
    List<Integer> ranks = new ArrayList<>(IntStream.range(0, keys).boxed().toList());
    Collections.shuffle(ranks, new Random(0));
    return ranks;
  }

  @TearDown
  public void check() {
    for (Subject<Object, Object> cache : caches) {
      workload.checkAndClose(provider, cache);
    }
  }

  @Benchmark
  public @Nullable Object getElsePut(Draws draws) {
    return getElsePut(draws.nextCache(), draws.rank());
  }

  private @Nullable Object getElsePut(int cache, int rank) {
    Object key = key(cache, rank);
    Object value = caches[cache].get(key);
    if (value == null) {
      caches[cache].put(key, VALUE);
    }
    return value;
  }

  @Benchmark
  public @Nullable Object invoke(Draws draws) {
    int cache = draws.nextCache();
    return caches[cache].jcache().invoke(key(cache, draws.rank()), READ_VALUE);
  }
}
