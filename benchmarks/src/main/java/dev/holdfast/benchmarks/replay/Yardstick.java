package dev.holdfast.benchmarks.replay;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.caches.Spec;
import dev.holdfast.benchmarks.caches.Spec.Feature;
import dev.holdfast.benchmarks.caches.Subject;
import dev.holdfast.benchmarks.cli.Grid;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import javax.cache.CacheManager;

/**
 * Plays several traces at once within one number of bytes, each at the pace that ends it with the
 * others. Each is one cache, whose entries have one size. Results are hits, in percent of all
 * requests.
 */
record Yardstick(List<String> names, List<Trace> traces) {
  private static final int[] VALUE_BYTES = {104, 1000, 200, 48, 504, 2000, 320};
  private static final int OVERHEAD = 112;
  private static final int SNAPSHOTS = 100;

  private interface Lookup {
    boolean hits(int trace, Long key);
  }

  private static int cost(int trace) {
    return VALUE_BYTES[trace % VALUE_BYTES.length] + OVERHEAD;
  }

  /** Returns that percentage of the bytes that would hold everything. */
  long budget(int percent) {
    long all =
        IntStream.range(0, traces.size())
            .mapToLong(i -> (long) traces.get(i).distinctKeys() * cost(i))
            .sum();
    return Math.max(traces.size(), all * percent / 100);
  }

  /** Also notes what each cache holds as time goes by, in percent of the budget. */
  double shared(long budget, Grid held) {
    Properties settings = new Properties();
    settings.setProperty("holdfast.manager.max-memory", budget + "B");
    try (CacheManager manager =
        new HoldfastCachingProvider().getCacheManager(null, null, settings)) {
      List<HoldfastCache<Long, Long>> caches = new ArrayList<>();
      for (String name : names) {
        int cost = cost(caches.size());
        var configuration =
            new HoldfastConfiguration<Long, Long>()
                .setStoreByValue(false)
                .setWeigher((key, value) -> cost);
        caches.add((HoldfastCache<Long, Long>) manager.createCache(name, configuration));
      }
      return play(
          (trace, key) ->
              caches.get(trace).get(key) != null || !caches.get(trace).putIfAbsent(key, key),
          percent -> {
            if (caches.stream().mapToLong(HoldfastCache::weight).sum() > budget) {
              throw new IllegalStateException("The caches hold more than their budget");
            }
            caches.forEach(
                cache ->
                    held.put(
                        List.of(percent + "%"),
                        cache.getName(),
                        100.0 * (double) cache.weight() / (double) budget));
          });
    }
  }

  double equalShares(Provider provider, long budget) {
    List<Subject<Long, Long>> caches = new ArrayList<>();
    try {
      for (int trace = 0; trace < traces.size(); trace++) {
        int cost = cost(trace);
        caches.add(
            provider.open(
                Spec.ofLongs(budget / traces.size(), Feature.STRICT).weighed(key -> cost)));
      }
      return play((trace, key) -> getElsePut(caches.get(trace), key), percent -> {});
    } finally {
      caches.forEach(Subject::close);
    }
  }

  double oneCache(Provider provider, long budget) {
    int count = traces.size();
    Spec<Long, Long> spec =
        Spec.ofLongs(budget, Feature.STRICT).weighed(key -> cost((int) (key % count)));
    try (Subject<Long, Long> cache = provider.open(spec)) {
      return play((trace, key) -> getElsePut(cache, key * count + trace), percent -> {});
    }
  }

  private static boolean getElsePut(Subject<Long, Long> cache, Long key) {
    boolean hit = cache.get(key) != null;
    if (!hit) {
      cache.put(key, key);
    }
    return hit;
  }

  private double play(Lookup lookup, IntConsumer atEachPercent) {
    long longest = traces.stream().mapToInt(Trace::length).max().orElse(0);
    int[] played = new int[traces.size()];
    long hits = 0;
    for (long step = 1; step <= longest; step++) {
      for (int i = 0; i < played.length; i++) {
        Trace trace = traces.get(i);
        if (played[i] < step * trace.length() / longest && lookup.hits(i, trace.key(played[i]++))) {
          hits++;
        }
      }
      if (step * SNAPSHOTS / longest > (step - 1) * SNAPSHOTS / longest) {
        atEachPercent.accept((int) (step * SNAPSHOTS / longest));
      }
    }
    return 100.0 * (double) hits / (double) traces.stream().mapToLong(Trace::length).sum();
  }
}
