package dev.holdfast.benchmarks.caches;

import dev.holdfast.EvictionPolicy;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a measurement wants of a cache with {@code Long} keys, in no provider's terms. */
public final class Spec<V> {
  static final int EXPIRY_MINUTES = 10;

  /** An option that is off unless asked for. */
  public enum Feature {
    BY_VALUE,
    STATISTICS,
    WRITE_EXPIRY,
    ACCESS_EXPIRY,
    /** Eviction is over when a write returns, so that the bound is exact and a run repeatable. */
    STRICT
  }

  final Class<V> valueType;
  final long bound;
  private final Set<Feature> features;
  @Nullable Function<Long, V> loader;
  @Nullable Function<Long, Integer> weigher;
  EvictionPolicy policy = EvictionPolicy.ADAPTIVE;

  public Spec(Class<V> valueType, long bound, Feature... features) {
    this.valueType = valueType;
    this.bound = bound;
    this.features = Set.of(features);
  }

  public Spec<V> readThrough(Function<Long, V> loader) {
    this.loader = loader;
    return this;
  }

  /** Weighs entries by their keys, and makes the bound a weight. */
  public Spec<V> weighed(Function<Long, Integer> weigher) {
    this.weigher = weigher;
    return this;
  }

  /** Sets Holdfast's policy; each of the others has only one. */
  public Spec<V> policy(EvictionPolicy policy) {
    this.policy = policy;
    return this;
  }

  boolean has(Feature feature) {
    return features.contains(feature);
  }
}
