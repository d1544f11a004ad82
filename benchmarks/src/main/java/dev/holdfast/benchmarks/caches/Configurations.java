package dev.holdfast.benchmarks.caches;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.benchmarks.caches.Spec.Feature;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import org.cache2k.Cache2kBuilder;
import org.cache2k.jcache.ExtendedMutableConfiguration;
import org.cache2k.jcache.JCacheConfig;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.jsr107.Eh107Configuration;

/**
 * Says a {@link Spec} in each provider's terms. Where a peer has a faster way of its own to do what
 * JCache asks, it gets that way.
 */
final class Configurations {
  private static final Duration EXPIRY = Duration.ofMinutes(Spec.EXPIRY_MINUTES);

  private Configurations() {}

  static <K, V> Configuration<K, V> holdfast(Spec<K, V> spec) {
    HoldfastConfiguration<K, V> configuration =
        standard(new HoldfastConfiguration<K, V>(), spec)
            .setMaxSize(spec.bound)
            .setPolicy(spec.policy);
    Function<K, Integer> weigher = spec.weigher;
    if (weigher != null) {
      configuration.setWeigher((key, value) -> weigher.apply(key));
    }
    return configuration;
  }

  static <K, V> Configuration<K, V> caffeine(Spec<K, V> spec) {
    CaffeineConfiguration<K, V> configuration =
        new CaffeineConfiguration<>(standard(new MutableConfiguration<K, V>(), spec));
    // Its own fixed expiry spares it a timer wheel and a second reading of the clock.
    configuration.setExpiryPolicyFactory(EternalExpiryPolicy.factoryOf());
    if (spec.has(Feature.WRITE_EXPIRY)) {
      configuration.setExpireAfterWrite(OptionalLong.of(EXPIRY.toNanos()));
    }
    if (spec.has(Feature.ACCESS_EXPIRY)) {
      configuration.setExpireAfterAccess(OptionalLong.of(EXPIRY.toNanos()));
    }
    // Otherwise each event goes to the common pool, and the caller waits for it there.
    if (spec.has(Feature.STRICT) || spec.listener != null) {
      configuration.setExecutorFactory(() -> Runnable::run);
    }
    Function<K, Integer> weigher = spec.weigher;
    return weigher == null
        ? configuration.setMaximumSize(OptionalLong.of(spec.bound))
        : configuration
            .setMaximumWeight(OptionalLong.of(spec.bound))
            .setWeigherFactory(Optional.of(() -> (key, value) -> weigher.apply(key)));
  }

  /** A configuration of its own lets cache2k's expiry lag, and spares it listener support. */
  static <K, V> Configuration<K, V> cache2k(Spec<K, V> spec) {
    Cache2kBuilder<K, V> builder =
        Cache2kBuilder.of(spec.keyType, spec.valueType)
            .strictEviction(spec.has(Feature.STRICT))
            .boostConcurrency(!spec.has(Feature.STRICT))
            .disableStatistics(!spec.has(Feature.STATISTICS))
            .with(
                JCacheConfig.class,
                c ->
                    c.copyAlwaysIfRequested(spec.has(Feature.BY_VALUE))
                        .supportOnlineListenerAttachment(spec.listener != null));
    Function<K, Integer> weigher = spec.weigher;
    if (weigher == null) {
      builder.entryCapacity(spec.bound);
    } else {
      builder.maximumWeight(spec.bound).weigher((key, value) -> weigher.apply(key));
    }
    return standard(ExtendedMutableConfiguration.of(builder), spec);
  }

  @SuppressWarnings("deprecation") // Copiers are what Ehcache's own JCache adapter stores by.
  static <K, V> Configuration<K, V> ehcache(Spec<K, V> spec) {
    if (spec.weigher != null) {
      throw new IllegalArgumentException("Ehcache has no weigher");
    }
    CacheConfigurationBuilder<K, V> builder =
        CacheConfigurationBuilder.newCacheConfigurationBuilder(
            spec.keyType, spec.valueType, ResourcePoolsBuilder.heap(spec.bound));
    if (spec.has(Feature.BY_VALUE)) {
      builder = builder.withValueSerializingCopier();
    }
    if (spec.has(Feature.WRITE_EXPIRY)) {
      builder = builder.withExpiry(ExpiryPolicyBuilder.timeToLiveExpiration(EXPIRY));
    }
    if (spec.has(Feature.ACCESS_EXPIRY)) {
      builder = builder.withExpiry(ExpiryPolicyBuilder.timeToIdleExpiration(EXPIRY));
    }
    if (spec.loader != null || spec.writer != null) {
      builder = builder.withLoaderWriter(new Backend<>(spec).forEhcache());
    }
    return Eh107Configuration.fromEhcacheCacheConfiguration(builder);
  }

  static <K, V> com.github.benmanes.caffeine.cache.Cache<K, V> nativeCaffeine(Spec<K, V> spec) {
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

  private static <K, V, C extends MutableConfiguration<K, V>> C standard(
      C configuration, Spec<K, V> spec) {
    configuration
        .setTypes(spec.keyType, spec.valueType)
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
      configuration.setReadThrough(true).setCacheLoaderFactory(() -> new Backend<>(spec));
    }
    if (spec.writer != null) {
      configuration.setWriteThrough(true).setCacheWriterFactory(() -> new Backend<>(spec));
    }
    return configuration;
  }
}
