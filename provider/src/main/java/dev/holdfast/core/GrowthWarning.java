package dev.holdfast.core;

import dev.holdfast.runtime.Log;
import java.util.concurrent.atomic.AtomicLong;

/** Says once that a cache which nobody gave a bound has grown large. */
final class GrowthWarning {
  private final String cacheName;
  private final Budget budget;
  private final Segments<?, ?> segments;

  /** The number of entries to warn at, or 0 for no warning. */
  private final AtomicLong threshold;

  GrowthWarning(String cacheName, Budget budget, Segments<?, ?> segments, long threshold) {
    this.cacheName = cacheName;
    this.budget = budget;
    this.segments = segments;
    this.threshold = new AtomicLong(threshold);
  }

  /** The weight is one number to read, and the size is one for each segment. */
  void check() {
    long entries = threshold.get();
    if (entries != 0
        && budget.weight() >= entries
        && segments.size() >= entries
        && threshold.compareAndSet(entries, 0)) {
      Log.warn(
          cacheName,
          "holds "
              + entries
              + " entries and has no bound; set holdfast.manager.max-memory=25% to bound all such caches together, or give it max-memory or max-size, unlimited if so intended",
          null);
    }
  }

  void cancel() {
    threshold.set(0);
  }
}
