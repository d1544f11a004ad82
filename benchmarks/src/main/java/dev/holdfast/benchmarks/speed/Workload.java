package dev.holdfast.benchmarks.speed;

import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.caches.Spec;
import dev.holdfast.benchmarks.caches.Spec.Feature;
import dev.holdfast.benchmarks.caches.Subject;
import java.util.List;
import java.util.Objects;

/**
 * A method of {@link ApplicationBenchmark} or {@link CacheBenchmark}, and the caches that it runs
 * on.
 */
public enum Workload {
  APPLICATION("getElsePut"),
  APPLICATION_INVOKE("invoke"),
  READ("get"),
  DEPLOYED("get"),
  MIXED("getOrPut"),
  CHURN("getElsePut"),
  LISTENER("getOrPut"),
  WRITER("getOrPut"),
  WEIGHER("getElsePut"),
  BY_VALUE("get"),
  READ_THROUGH("get"),
  INVOKE("invoke"),
  ACCESS_EXPIRY("get"),
  LEASE("lease");

  static final int BOUND = 65_536;

  /** Weights run from 1 to 15, so a bound of this many times as much fits as many entries. */
  private static final long MEAN_WEIGHT = 8;

  final String method;

  Workload(String method) {
    this.method = method;
  }

  Class<?> benchmark() {
    return this == APPLICATION || this == APPLICATION_INVOKE
        ? ApplicationBenchmark.class
        : CacheBenchmark.class;
  }

  /** Returns how many keys a cache is asked for. */
  int keyCount() {
    return switch (this) {
      case APPLICATION -> 4 * BOUND;
      case CHURN, WEIGHER -> 16 * BOUND;
      default -> BOUND / 2;
    };
  }

  boolean evicts() {
    return keyCount() > BOUND;
  }

  /** A run that was meant to be all hits counts for nothing if the cache dropped entries. */
  void checkAndClose(Provider provider, Subject<?, ?> cache) {
    long held = cache.keys().count();
    cache.close();
    if (!evicts() && held != keyCount()) {
      throw new IllegalStateException(provider + " holds " + held + " of " + keyCount() + " keys");
    }
  }

  List<Integer> usualThreads() {
    return this == READ || this == MIXED || this == CHURN ? List.of(1, 2, 8) : List.of(1, 2);
  }

  /** Returns whether the provider can do what this workload is about. */
  boolean suits(Provider provider) {
    return switch (this) {
      case APPLICATION, READ, MIXED -> true;
      case DEPLOYED, CHURN, ACCESS_EXPIRY -> provider != Provider.MAP;
      case APPLICATION_INVOKE, LISTENER, WRITER, BY_VALUE, READ_THROUGH, INVOKE ->
          Provider.JCACHE.contains(provider);
      case WEIGHER -> Provider.JCACHE.contains(provider) && provider != Provider.EHCACHE;
      case LEASE -> provider == Provider.HOLDFAST;
    };
  }

  /** Returns the cache of a {@link CacheBenchmark}. */
  Spec<Long, ?> spec() {
    return switch (this) {
      case DEPLOYED -> deployed(Long.class, Long.class, BOUND);
      case LISTENER -> Spec.ofLongs(BOUND).heardBy(Objects::requireNonNull);
      case WRITER -> Spec.ofLongs(BOUND).writeThrough(Objects::requireNonNull);
      case WEIGHER ->
          Spec.ofLongs(MEAN_WEIGHT * BOUND).weighed(key -> 1 + Math.floorMod(key.intValue(), 15));
      case BY_VALUE -> new Spec<>(Long.class, Order.class, BOUND, Feature.BY_VALUE);
      case READ_THROUGH -> Spec.ofLongs(BOUND).readThrough(key -> key);
      case ACCESS_EXPIRY -> Spec.ofLongs(BOUND, Feature.ACCESS_EXPIRY);
      default -> Spec.ofLongs(BOUND);
    };
  }

  /** Returns a cache as most are run: with a time to live, and with statistics on. */
  static <K, V> Spec<K, V> deployed(Class<K> keyType, Class<V> valueType, long bound) {
    return new Spec<>(keyType, valueType, bound, Feature.WRITE_EXPIRY, Feature.STATISTICS);
  }

  Object valueOf(Long key) {
    return this == BY_VALUE ? new Order(key) : key;
  }
}
