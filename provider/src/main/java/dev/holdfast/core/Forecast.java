package dev.holdfast.core;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.runtime.Counter;
import dev.holdfast.runtime.Counters;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What a bounded cache would hit at other sizes, from {@link Miniatures} that replay a sample of
 * its traffic (Waldspurger and others, "Cache Modeling and Optimization using Miniature
 * Simulations", USENIX ATC 2017). It runs while statistics are on, and in a shared budget always.
 *
 * <p>A key outside the sample costs one comparison. One inside takes a lock, or is skipped if that
 * is busy. So that a very busy cache pays next to nothing, replaying has an <em>allowance</em>,
 * which time and each round of the shared budget top up; when it is spent, the forecast sleeps.
 */
public final class Forecast {
  /** The entries of the miniature at the cache's own size. */
  private static final int ENTRIES = 512;

  private static final int FEWEST_ENTRIES = 32;

  /** For each of those, in all the miniatures; a bound in bytes spares them a twenty-fifth. */
  private static final int BYTES_PER_ENTRY = 400;

  private static final int PARTS_OF_THE_BOUND = 25;

  private static final long FULL_ALLOWANCE = 1 << 20;
  private static final long SHORTEST_WAKE = 1 << 16;
  private static final long NANOS_PER_EVENT = 100_000;

  private final Sizing sizing;
  private final Budget budget;
  private final Clock clock;
  private final Counters counters;
  private final LongSupplier entries;
  private final ReentrantLock lock = new ReentrantLock();

  /**
   * The sample's rate, for reads only while awake and for writes also while asleep. A stale value
   * costs one event.
   */
  private long readRate;

  private long writeRate;

  /** 0 until an entry has been seen. */
  private double meanWeight;

  // Guarded by the lock.
  private @Nullable Miniatures miniatures;
  private long allowance = FULL_ALLOWANCE;
  private long toppedUpAt = System.nanoTime();
  private long readsWatched;
  private long readsAtWake;

  /**
   * The reads since the last round, and for each byte the hits that half the room loses, that twice
   * the room gains, and that the whole budget does.
   */
  record Slopes(double reads, double loss, double gain, double farGain) {}

  Forecast(Sizing sizing, Budget budget, Clock clock, Counters counters, LongSupplier entries) {
    this.sizing = sizing;
    this.budget = budget;
    this.clock = clock;
    this.counters = counters;
    this.entries = entries;
  }

  /** Needs no lock, like the three after it. */
  void hit(Entry<?, ?> entry) {
    if (readRate != 0 && Miniatures.isSampled(entry.hash, readRate)) {
      replay(Miniatures::hit, entry, entry.hash);
    }
  }

  void miss(int hash) {
    if (Miniatures.isSampled(hash, readRate)) {
      replay(Miniatures::miss, hash, hash);
    }
  }

  void wrote(Entry<?, ?> entry) {
    if (Miniatures.isSampled(entry.hash, writeRate)) {
      if (meanWeight == 0) {
        meanWeight = (double) Math.max(1, entry.weight());
        refit();
      }
      replay(Miniatures::write, entry, entry.hash);
    }
  }

  void removed(int hash) {
    if (Miniatures.isSampled(hash, writeRate)) {
      replay(Miniatures::remove, hash, hash);
    }
  }

  private <T> void replay(BiConsumer<Miniatures, T> event, T subject, int hash) {
    if (!lock.tryLock()) {
      return;
    }
    try {
      if (readRate == 0) {
        topUp(0);
      }
      if (miniatures != null && Miniatures.isSampled(hash, readRate)) {
        event.accept(miniatures, subject);
        if (--allowance == 0) {
          readsWatched = readsWatched();
          readRate = 0;
        }
      }
    } finally {
      lock.unlock();
    }
  }

  private void topUp(long extra) {
    long earned = (System.nanoTime() - toppedUpAt) / NANOS_PER_EVENT;
    toppedUpAt += earned * NANOS_PER_EVENT;
    allowance = Math.min(FULL_ALLOWANCE, allowance + earned + extra);
    if (readRate == 0 && miniatures != null && allowance >= SHORTEST_WAKE) {
      readsAtWake = reads();
      readRate = miniatures.rate;
    }
  }

  private long reads() {
    return counters.sum(Counter.HITS) + counters.sum(Counter.MISSES);
  }

  private long readsWatched() {
    return readRate == 0 ? readsWatched : readsWatched + reads() - readsAtWake;
  }

  void cleared() {
    locked(
        () -> {
          if (miniatures != null) {
            miniatures.clear();
            fit();
          }
        });
  }

  /**
   * Follows a change in the bound, in the entries' mean weight, or in whether statistics are on.
   */
  void refit() {
    locked(this::fit);
  }

  /** Starts counting afresh, as the statistics have. */
  public void restart() {
    locked(
        () -> {
          readsWatched = 0;
          readsAtWake = reads();
          if (miniatures != null) {
            miniatures.ever = new Miniatures.Tally();
          }
          fit();
        });
  }

  private void fit() {
    long size = budget.maxSize();
    long count = entries.getAsLong();
    if (count > 0 && budget.weight() > 0) {
      meanWeight = (double) budget.weight() / (double) count;
    }
    boolean wanted = size != 0 && (counters.isEnabled() || budget.sharedTotal() != 0);
    if (!wanted || meanWeight == 0) {
      miniatures = null;
      readRate = 0;
      writeRate = wanted ? Miniatures.ALL : 0; // The first write tells what entries weigh.
      meanWeight = 0;
      return;
    }
    if (miniatures == null) {
      miniatures = new Miniatures(sizing, clock);
      readsWatched = 0;
    }
    long afforded = sizing.inBytes() ? size / PARTS_OF_THE_BOUND / BYTES_PER_ENTRY : ENTRIES;
    double sample = (double) Math.max(FEWEST_ENTRIES, Math.min(ENTRIES, afforded));
    miniatures.fit(size, sample * meanWeight / (double) size, budget.sharedTotal());
    writeRate = miniatures.rate;
    readRate = readRate == 0 ? 0 : miniatures.rate;
    topUp(0);
  }

  Slopes takeSlopes() {
    lock.lock();
    try {
      topUp(SHORTEST_WAKE);
      if (miniatures == null) {
        return new Slopes(0, 0, 0, 0);
      }
      Miniatures.Tally tally = miniatures.lately;
      miniatures.lately = new Miniatures.Tally();
      double size = (double) budget.maxSize();
      return new Slopes(
          tally.reads,
          -tally.half / (size / 2),
          tally.twice / size,
          tally.whole / Math.max(size, miniatures.reach() - size));
    } finally {
      lock.unlock();
    }
  }

  /** What half the size and twice the size would have added to the hit ratio; NaN if unknown. */
  public record Changes(double atHalf, double atTwice) {
    public static final Changes UNKNOWN = new Changes(Double.NaN, Double.NaN);
  }

  public Changes changes() {
    lock.lock();
    try {
      topUp(0);
      double reads = (double) readsWatched();
      return miniatures == null || reads == 0
          ? Changes.UNKNOWN
          : new Changes(miniatures.ever.half / reads, miniatures.ever.twice / reads);
    } finally {
      lock.unlock();
    }
  }

  private void locked(Runnable work) {
    lock.lock();
    try {
      work.run();
    } finally {
      lock.unlock();
    }
  }
}
