package dev.holdfast.benchmarks.speed;

import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.caches.Spec;
import dev.holdfast.benchmarks.caches.Spec.Feature;
import java.util.List;

/** A method of {@link CacheBenchmark}, and the cache that it runs on. */
public enum Workload {
  READ("get"),
  DEPLOYED("get"),
  MIXED("getOrPut"),
  CHURN("getElsePut"),
  BY_VALUE("get"),
  READ_THROUGH("get"),
  INVOKE("invoke"),
  ACCESS_EXPIRY("get"),
  LEASE("lease");

  static final int BOUND = 65_536;

  final String method;

  Workload(String method) {
    this.method = method;
  }

  int keyCount() {
    return this == CHURN ? 16 * BOUND : BOUND / 2;
  }

  List<Integer> usualThreads() {
    return this == READ || this == MIXED || this == CHURN ? List.of(1, 2, 8) : List.of(1, 2);
  }

  /** Returns whether the provider can do what this workload is about. */
  boolean suits(Provider provider) {
    return switch (this) {
      case READ, MIXED -> true;
      case DEPLOYED, CHURN, ACCESS_EXPIRY -> provider != Provider.MAP;
      case BY_VALUE, READ_THROUGH, INVOKE -> Provider.JCACHE.contains(provider);
      case LEASE -> provider == Provider.HOLDFAST;
    };
  }

  Spec<?> spec() {
    return switch (this) {
      case READ, MIXED, CHURN, INVOKE, LEASE -> new Spec<>(Long.class, BOUND);
      case DEPLOYED -> new Spec<>(Long.class, BOUND, Feature.WRITE_EXPIRY, Feature.STATISTICS);
      case BY_VALUE -> new Spec<>(Order.class, BOUND, Feature.BY_VALUE);
      case READ_THROUGH -> new Spec<>(Long.class, BOUND).readThrough(key -> key);
      case ACCESS_EXPIRY -> new Spec<>(Long.class, BOUND, Feature.ACCESS_EXPIRY);
    };
  }

  Object valueOf(Long key) {
    return this == BY_VALUE ? new Order(key) : key;
  }
}
