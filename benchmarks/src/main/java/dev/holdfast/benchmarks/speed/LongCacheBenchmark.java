package dev.holdfast.benchmarks.speed;

import dev.holdfast.LongCache;
import dev.holdfast.benchmarks.caches.Keys;
import dev.holdfast.benchmarks.caches.Provider;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.ThreadParams;

/**
 * {@link LongCache} beside a map of boxes, for a caller who has primitives: 19 reads to a write.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameter and then calls the setup methods.
public class LongCacheBenchmark {
  private static final int OPERATIONS_PER_WRITE = 20;
  private static final int DRAWS = 1 << 20;
  private static final long ABSENT = -1;

  @Param({"HOLDFAST", "MAP"})
  public Provider provider;

  private final Long[] keys = Keys.distinct(Workload.READ.keyCount());
  private Longs longs;

  private interface Longs {
    long get(long key);

    void put(long key, long value);
  }

  private record OfCache(LongCache cache) implements Longs {
    @Override
    public long get(long key) {
      return cache.get(key, ABSENT);
    }

    @Override
    public void put(long key, long value) {
      cache.put(key, value);
    }
  }

  private record OfMap(ConcurrentHashMap<Long, Long> map) implements Longs {
    @Override
    public long get(long key) {
      Long value = map.get(key);
      return value == null ? ABSENT : value;
    }

    @Override
    public void put(long key, long value) {
      map.put(key, value);
    }
  }

  /** One thread's keys. */
  @State(Scope.Thread)
  public static class Draws {
    private long[] draws;
    private int position;
    private int untilWrite = OPERATIONS_PER_WRITE;

    @Setup
    public void draw(LongCacheBenchmark benchmark, ThreadParams thread) {
      Long[] boxed = Keys.zipf(benchmark.keys, DRAWS, thread.getThreadIndex());
      draws = Stream.of(boxed).mapToLong(Long::longValue).toArray();
    }
  }

  @Setup
  public void fill() {
    longs =
        provider == Provider.MAP
            ? new OfMap(new ConcurrentHashMap<>())
            : new OfCache(new LongCache(Workload.BOUND));
    for (long key : keys) {
      longs.put(key, key);
    }
  }

  @Benchmark
  public long mostlyReads(Draws draws) {
    long key = draws.draws[draws.position++ & (DRAWS - 1)];
    if (--draws.untilWrite > 0) {
      return longs.get(key);
    }
    draws.untilWrite = OPERATIONS_PER_WRITE;
    longs.put(key, draws.position);
    return key;
  }
}
