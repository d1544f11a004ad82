package dev.holdfast.jcache;

import dev.holdfast.CacheStats;
import dev.holdfast.HoldfastStatisticsMXBean;
import dev.holdfast.core.Forecast;
import dev.holdfast.runtime.Counter;
import dev.holdfast.runtime.Counters;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A cache's counters, as its operations feed them and as JMX and {@link CacheStats} show them. */
public final class Statistics implements HoldfastStatisticsMXBean {
  public final Counters counters = new Counters();
  public final Stopwatch gets = new Stopwatch();
  public final Stopwatch puts = new Stopwatch();
  public final Stopwatch removals = new Stopwatch();

  /** The sums at the last {@link #clear}; the counters themselves only ever add. */
  private volatile Map<Counter, Long> cleared = Map.of();

  private volatile LongSupplier bytes = () -> 0;
  private volatile LongSupplier budgetShare = () -> 0;
  private volatile @Nullable Forecast forecast;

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
      long outdated,
      long bytes,
      long budgetShare,
      double hitRatioAtHalfSize,
      double hitRatioAtTwiceSize)
      implements CacheStats {}

  Statistics() {}

  /** Takes what tells of the cache's size, once the cache has been built. */
  public void describeRoom(LongSupplier held, LongSupplier share, @Nullable Forecast atOtherSizes) {
    bytes = held;
    budgetShare = share;
    forecast = atOtherSizes;
  }

  private void restartForecast() {
    Forecast current = forecast;
    if (current != null) {
      current.restart();
    }
  }

  void setEnabled(boolean enabled) {
    boolean changes = enabled != counters.isEnabled();
    counters.setEnabled(enabled);
    if (changes) {
      restartForecast();
    }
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
    Forecast.Changes changes = changes();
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
        sum(Counter.OUTDATED),
        getBytes(),
        getBudgetShare(),
        hitRatioWith(changes.atHalf()),
        hitRatioWith(changes.atTwice()));
  }

  private Forecast.Changes changes() {
    Forecast current = forecast;
    return current == null ? Forecast.Changes.UNKNOWN : current.changes();
  }

  private double hitRatioWith(double change) {
    double actual = (double) getCacheHits() / (double) getCacheGets();
    return Math.max(0, Math.min(1, actual + change));
  }

  @Override
  public long getBytes() {
    return bytes.getAsLong();
  }

  @Override
  public long getBudgetShare() {
    return budgetShare.getAsLong();
  }

  @Override
  public float getHitPercentageAtHalfSize() {
    return (float) (100 * hitRatioWith(changes().atHalf()));
  }

  @Override
  public float getHitPercentageAtTwiceSize() {
    return (float) (100 * hitRatioWith(changes().atTwice()));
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
    restartForecast();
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
