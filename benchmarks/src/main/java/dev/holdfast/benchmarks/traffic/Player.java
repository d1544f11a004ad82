package dev.holdfast.benchmarks.traffic;

import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.caches.Spec;
import dev.holdfast.benchmarks.caches.Spec.Feature;
import dev.holdfast.benchmarks.caches.Subject;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiPredicate;

/** Plays phases of traffic against one cache and counts its hits. A seed fixes the traffic. */
final class Player {
  private final BiPredicate<Call, Long> cache;
  private final int size;
  private final SplittableRandom random;
  private boolean counting;
  private long lookups;
  private long hits;

  private Player(BiPredicate<Call, Long> cache, int size, long seed) {
    this.cache = cache;
    this.size = size;
    this.random = new SplittableRandom(seed);
  }

  /** Returns a provider's hit ratio, in percent. */
  static double through(Provider provider, List<Phase> phases, int size, long seed) {
    try (Subject<Long, Long> subject = provider.open(Spec.ofLongs(size, Feature.STRICT))) {
      return new Player((call, key) -> call.on(subject.jcache(), key), size, seed).play(phases);
    }
  }

  /** Returns exact LRU's hit ratio, in percent. */
  static double throughLru(List<Phase> phases, int size, long seed) {
    ExactLru lru = new ExactLru(size);
    return new Player((call, key) -> call.on(lru, key), size, seed).play(phases);
  }

  private double play(List<Phase> phases) {
    for (Phase phase : phases) {
      List<Runnable> steps = phase.sources().stream().map(this::start).toList();
      for (long step = 0; step < (long) phase.length() * size; step++) {
        steps.forEach(Runnable::run);
      }
    }
    return 100.0 * (double) hits / (double) Math.max(1, lookups);
  }

  /** Gives the source keys of its own, scattered as identifiers are. */
  private Runnable start(Source source) {
    long firstKey = random.nextLong();
    Source.Steps steps =
        source.starter().start(size, random, (call, key) -> make(call, scatter(firstKey + key)));
    return () -> {
      counting = source.counted();
      steps.next();
    };
  }

  private void make(Call call, long key) {
    boolean found = cache.test(call, key);
    if (counting && call != Call.PUT) {
      lookups++;
      hits += found ? 1 : 0;
    }
  }

  private static long scatter(long key) {
    long mixed = key * 0xD1342543DE82EF95L;
    return (mixed ^ (mixed >>> 29)) * 0x9E3779B97F4A7C15L;
  }
}
