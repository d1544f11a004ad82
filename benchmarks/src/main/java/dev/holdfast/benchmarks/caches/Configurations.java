package dev.holdfast.benchmarks.caches;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.benchmarks.caches.Spec.Feature;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.integration.CacheLoader;
import org.cache2k.Cache2kBuilder;
import org.cache2k.jcache.ExtendedMutableConfiguration;
import org.cache2k.jcache.JCacheConfig;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.spi.loaderwriter.CacheLoaderWriter;

/**
 * Says a {@link Spec} in each provider's terms. Where a peer has a faster way of its own to do what
 * JCache asks, it gets that way.
 */
final class Configurations {
  private static final Duration EXPIRY = Duration.ofMinutes(Spec.EXPIRY_MINUTES);

  private Configurations() {}

  static <V> Configuration<Long, V> holdfast(Spec<V> spec) {
    HoldfastConfiguration<Long, V> configuration =
        standard(new HoldfastConfiguration<Long, V>(), spec)
            .setMaxSize(spec.bound)
            .setPolicy(spec.policy);
    Function<Long, Integer> weigher = spec.weigher;
    if (weigher != null) {
      configuration.setWeigher((key, value) -> weigher.apply(key));
    }
    return configuration;
  }

  static <V> Configuration<Long, V> caffeine(Spec<V> spec) {
    CaffeineConfiguration<Long, V> configuration =
        new CaffeineConfiguration<>(standard(new MutableConfiguration<Long, V>(), spec));
    // Its own fixed expiry spares it a timer wheel and a second reading of the clock.
    configuration.setExpiryPolicyFactory(EternalExpiryPolicy.factoryOf());
    if (spec.has(Feature.WRITE_EXPIRY)) {
      configuration.setExpireAfterWrite(OptionalLong.of(EXPIRY.toNanos()));
    }
    if (spec.has(Feature.ACCESS_EXPIRY)) {
      configuration.setExpireAfterAccess(OptionalLong.of(EXPIRY.toNanos()));
    }
    if (spec.has(Feature.STRICT)) {
      configuration.setExecutorFactory(() -> Runnable::run);
    }
    Function<Long, Integer> weigher = spec.weigher;
    return weigher == null
        ? configuration.setMaximumSize(OptionalLong.of(spec.bound))
        : configuration
            .setMaximumWeight(OptionalLong.of(spec.bound))
            .setWeigherFactory(Optional.of(() -> (key, value) -> weigher.apply(key)));
  }

  /** A configuration of its own lets cache2k's expiry lag, and spares it listener support. */
  static <V> Configuration<Long, V> cache2k(Spec<V> spec) {
    Cache2kBuilder<Long, V> builder =
        Cache2kBuilder.of(Long.class, spec.valueType)
            .strictEviction(spec.has(Feature.STRICT))
            .boostConcurrency(!spec.has(Feature.STRICT))
            .disableStatistics(!spec.has(Feature.STATISTICS))
            .with(JCacheConfig.class, c -> c.copyAlwaysIfRequested(spec.has(Feature.BY_VALUE)));
    Function<Long, Integer> weigher = spec.weigher;
    if (weigher == null) {
      builder.entryCapacity(spec.bound);
    } else {
      builder.maximumWeight(spec.bound).weigher((key, value) -> weigher.apply(key));
    }
    return standard(ExtendedMutableConfiguration.of(builder), spec);
  }

  @SuppressWarnings("deprecation") // Copiers are what Ehcache's own JCache adapter stores by.
  static <V> Configuration<Long, V> ehcache(Spec<V> spec) {
    if (spec.weigher != null) {
      throw new IllegalArgumentException("Ehcache has no weigher");
    }
    CacheConfigurationBuilder<Long, V> builder =
        CacheConfigurationBuilder.newCacheConfigurationBuilder(
            Long.class, spec.valueType, ResourcePoolsBuilder.heap(spec.bound));
    if (spec.has(Feature.BY_VALUE)) {
      builder = builder.withValueSerializingCopier();
    }
    if (spec.has(Feature.WRITE_EXPIRY)) {
      builder = builder.withExpiry(ExpiryPolicyBuilder.timeToLiveExpiration(EXPIRY));
    }
    if (spec.has(Feature.ACCESS_EXPIRY)) {
      builder = builder.withExpiry(ExpiryPolicyBuilder.timeToIdleExpiration(EXPIRY));
    }
    if (spec.loader != null) {
      builder = builder.withLoaderWriter(new Loader<>(spec.loader));
    }
    return Eh107Configuration.fromEhcacheCacheConfiguration(builder);
  }

  static <V> com.github.benmanes.caffeine.cache.Cache<Long, V> nativeCaffeine(Spec<V> spec) {
    Caffeine<Object, Object> builder = Caffeine.newBuilder().maximumSize(spec.bound);
    if (spec.has(Feature.WRITE_EXPIRY)) {
      builder.expireAfterWrite(EXPIRY);
    }
    if (spec.has(Feature.ACCESS_EXPIRY)) {
      builder.expireAfterAccess(EXPIRY);
    }
    if (spec.has(Feature.STATISTICS)) {
      builder.recordStats();
    }
    if (spec.has(Feature.STRICT)) {
      builder.executor(Runnable::run);
    }
    return builder.build();
  }

  private static <V, C extends MutableConfiguration<Long, V>> C standard(
      C configuration, Spec<V> spec) {
    configuration
        .setTypes(Long.class, spec.valueType)
        .setStoreByValue(spec.has(Feature.BY_VALUE))
        .setStatisticsEnabled(spec.has(Feature.STATISTICS));
    var expiry = new javax.cache.expiry.Duration(TimeUnit.MINUTES, Spec.EXPIRY_MINUTES);
    if (spec.has(Feature.WRITE_EXPIRY)) {
      configuration.setExpiryPolicyFactory(ModifiedExpiryPolicy.factoryOf(expiry));
    }
    if (spec.has(Feature.ACCESS_EXPIRY)) {
      configuration.setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(expiry));
    }
    if (spec.loader != null) {
      Loader<V> loader = new Loader<>(spec.loader);
      configuration.setReadThrough(true).setCacheLoaderFactory(() -> loader);
    }
    return configuration;
  }

  private record Loader<V>(Function<Long, V> function)
      implements CacheLoader<Long, V>, CacheLoaderWriter<Long, V> {
    @Override
    public V load(Long key) {
      return function.apply(key);
    }

    @Override
    public Map<Long, V> loadAll(Iterable<? extends Long> keys) {
      Map<Long, V> values = new HashMap<>();
      keys.forEach(key -> values.put(key, load(key)));
      return values;
    }

    @Override
    public void write(Long key, V value) {
      // Ehcache has no loader without a writer, and there is no store to write to.
    }

    @Override
    public void delete(Long key) {}
  }
}
