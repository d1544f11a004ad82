package dev.holdfast.jcache;

import dev.holdfast.CacheStats;
import dev.holdfast.runtime.Counter;
import dev.holdfast.runtime.Counters;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.cache.management.CacheStatisticsMXBean;

/** A cache's counters, as its operations feed them and as JMX and {@link CacheStats} show them. */
public final class Statistics implements CacheStatisticsMXBean {
  public final Counters counters = new Counters();
  public final Stopwatch gets = new Stopwatch();
  public final Stopwatch puts = new Stopwatch();
  public final Stopwatch removals = new Stopwatch();

  /** The sums at the last {@link #clear}; the counters themselves only ever add. */
  private volatile Map<Counter, Long> cleared = Map.of();

  private record Snapshot(
      long hits,
      long misses,
      long puts,
      long removals,
      long evictions,
      long expirations,
      long loads,
      long loadFailures,
      Duration loadTime,
      long openLeases,
      long outdated)
      implements CacheStats {}

  Statistics() {}

  void setEnabled(boolean enabled) {
    counters.setEnabled(enabled);
    List.of(gets, puts, removals).forEach(stopwatch -> stopwatch.sampleNext(enabled));
  }

  public void countRead(boolean hit) {
    if (counters.isEnabled()) {
      gets.counted(hit ? counters.addHit() : counters.add(Counter.MISSES, 1));
    }
  }

  public void countPut() {
    if (counters.isEnabled()) {
      puts.counted(counters.add(Counter.PUTS, 1));
    }
  }

  public void countRemoval() {
    if (counters.isEnabled()) {
      removals.counted(counters.add(Counter.REMOVALS, 1));
    }
  }

  /** Returns what to pass to {@link #countLoad} when the load has ended. */
  public long startLoad() {
    return counters.isEnabled() ? System.nanoTime() : 0;
  }

  public void countLoad(long started, boolean succeeded) {
    if (started != 0) {
      counters.add(Counter.LOAD_NANOS, System.nanoTime() - started);
      counters.add(Counter.LOADS, 1);
      counters.add(Counter.LOAD_FAILURES, succeeded ? 0 : 1);
    }
  }

  CacheStats snapshot() {
    return new Snapshot(
        getCacheHits(),
        getCacheMisses(),
        getCachePuts(),
        getCacheRemovals(),
        getCacheEvictions(),
        sum(Counter.EXPIRATIONS),
        sum(Counter.LOADS),
        sum(Counter.LOAD_FAILURES),
        Duration.ofNanos(sum(Counter.LOAD_NANOS)),
        Math.max(0, counters.sum(Counter.OPEN_LEASES)),
        sum(Counter.OUTDATED));
  }

  private long sum(Counter counter) {
    long base = cleared.getOrDefault(counter, 0L);
    return counters.sum(counter) - base;
  }

  @Override
  public void clear() {
    Map<Counter, Long> sums = new HashMap<>();
    for (Counter counter : Counter.values()) {
      sums.put(counter, counters.sum(counter));
    }
    cleared = sums;
    for (Stopwatch stopwatch : List.of(gets, puts, removals)) {
      stopwatch.clear();
      stopwatch.sampleNext(counters.isEnabled());
    }
  }

  @Override
  public long getCacheHits() {
    return sum(Counter.HITS);
  }

  @Override
  public float getCacheHitPercentage() {
    return percentage(getCacheHits(), getCacheMisses());
  }

  @Override
  public long getCacheMisses() {
    return sum(Counter.MISSES);
  }

  @Override
  public float getCacheMissPercentage() {
    return percentage(getCacheMisses(), getCacheHits());
  }

  private static float percentage(long part, long rest) {
    return part == 0 ? 0 : (float) (100.0 * (double) part / (double) (part + rest));
  }

  @Override
  public long getCacheGets() {
    return getCacheHits() + getCacheMisses();
  }

  @Override
  public long getCachePuts() {
    return sum(Counter.PUTS);
  }

  @Override
  public long getCacheRemovals() {
    return sum(Counter.REMOVALS);
  }

  @Override
  public long getCacheEvictions() {
    return sum(Counter.EVICTIONS);
  }

  @Override
  public float getAverageGetTime() {
    return gets.meanMicros();
  }

  @Override
  public float getAveragePutTime() {
    return puts.meanMicros();
  }

  @Override
  public float getAverageRemoveTime() {
    return removals.meanMicros();
  }
}
