package dev.holdfast.benchmarks.replay;

import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastCache;
import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.caches.Spec;
import dev.holdfast.benchmarks.caches.Spec.Feature;
import dev.holdfast.benchmarks.caches.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Sends a trace through {@code javax.cache.Cache} as get, else put. A hit ratio won by holding too
 * much is none, so the replay fails if Holdfast is over its bound after any write of a lone thread,
 * or if a scan finds any provider over it at the end.
 *
 * @param weighted whether entries weigh from 1 to 16, under a bound that fits as many on average
 */
record Replay(Trace trace, int size, boolean weighted, int threads) {
  private static final int[] WEIGHTS = {1, 1, 1, 1, 2, 2, 8, 16};
  private static final int MEAN_WEIGHT = 4;

  /** Threads take this many requests at a time, which keeps them close to the trace's order. */
  private static final int BATCH = 16;

  long bound() {
    return weighted ? (long) size * MEAN_WEIGHT : size;
  }

  int weigh(long key) {
    return weighted ? WEIGHTS[(int) ((key * 0xD1342543DE82EF95L) >>> 61)] : 1;
  }

  /** Returns the hit ratio, in percent. */
  double through(Provider provider, EvictionPolicy policy) {
    Spec<Long, Long> spec = Spec.ofLongs(bound(), Feature.STRICT).policy(policy);
    try (Subject<Long, Long> subject = provider.open(weighted ? spec.weighed(this::weigh) : spec)) {
      boolean exact = provider == Provider.HOLDFAST && threads == 1;
      return through(subject, exact ? subject.jcache().unwrap(HoldfastCache.class) : null);
    }
  }

  double through(Subject<Long, Long> subject, @Nullable HoldfastCache<?, ?> watched) {
    AtomicInteger cursor = new AtomicInteger();
    List<CompletableFuture<Long>> workers = new ArrayList<>();
    for (int i = 1; i < threads; i++) {
      workers.add(
          CompletableFuture.supplyAsync(
              () -> work(subject, watched, cursor), task -> new Thread(task).start()));
    }
    long hits = work(subject, watched, cursor);
    for (CompletableFuture<Long> worker : workers) {
      hits += worker.join();
    }
    // A write flushes any eviction that a peer put off because another thread was evicting.
    subject.put(-1L, -1L);
    requireWithinBound(subject.keys().mapToLong(this::weigh).sum());
    return trace.percent(hits);
  }

  private long work(
      Subject<Long, Long> subject, @Nullable HoldfastCache<?, ?> watched, AtomicInteger cursor) {
    long hits = 0;
    for (int from = cursor.getAndAdd(BATCH);
        from < trace.length();
        from = cursor.getAndAdd(BATCH)) {
      for (int i = from; i < Math.min(from + BATCH, trace.length()); i++) {
        Long key = trace.key(i);
        if (subject.get(key) != null) {
          hits++;
        } else {
          subject.put(key, key);
          if (watched != null) {
            requireWithinBound(watched.weight());
          }
        }
      }
    }
    return hits;
  }

  private void requireWithinBound(long weight) {
    if (weight > bound()) {
      throw new IllegalStateException(
          "The cache holds " + weight + ", over its bound of " + bound());
    }
  }
}
