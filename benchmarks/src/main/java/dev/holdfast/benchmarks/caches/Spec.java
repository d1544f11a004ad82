package dev.holdfast.benchmarks.caches;

import dev.holdfast.EvictionPolicy;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a measurement wants of a cache, in no provider's terms. */
public final class Spec<K, V> {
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

  final Class<K> keyType;
  final Class<V> valueType;
  final long bound;
  private final Set<Feature> features;
  @Nullable Function<K, V> loader;
  @Nullable Function<K, Integer> weigher;
  @Nullable Consumer<? super V> listener;
  @Nullable Consumer<? super V> writer;
  EvictionPolicy policy = EvictionPolicy.ADAPTIVE;

  public Spec(Class<K> keyType, Class<V> valueType, long bound, Feature... features) {
    this.keyType = keyType;
    this.valueType = valueType;
    this.bound = bound;
    this.features = Set.of(features);
  }

  public static Spec<Long, Long> ofLongs(long bound, Feature... features) {
    return new Spec<>(Long.class, Long.class, bound, features);
  }

  /** Has a synchronous listener pass on each value that is created or updated. */
  public Spec<K, V> heardBy(Consumer<? super V> listener) {
    this.listener = listener;
    return this;
  }

  /** Has a writer pass on each value that is put. */
  public Spec<K, V> writeThrough(Consumer<? super V> writer) {
    this.writer = writer;
    return this;
  }

  public Spec<K, V> readThrough(Function<K, V> loader) {
    this.loader = loader;
    return this;
  }

  /** Weighs entries by their keys, and makes the bound a weight. */
  public Spec<K, V> weighed(Function<K, Integer> weigher) {
    this.weigher = weigher;
    return this;
  }

  /** Sets Holdfast's policy; each of the others has only one. */
  public Spec<K, V> policy(EvictionPolicy policy) {
    this.policy = policy;
    return this;
  }

  boolean has(Feature feature) {
    return features.contains(feature);
  }
}
