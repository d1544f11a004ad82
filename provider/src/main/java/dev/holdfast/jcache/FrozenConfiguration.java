package dev.holdfast.jcache;

import dev.holdfast.Codec;
import dev.holdfast.Dialect;
import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.KeyEquivalence;
import dev.holdfast.OnRedisFailure;
import dev.holdfast.Weigher;
import java.net.PasswordAuthentication;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Factory;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.jspecify.annotations.Nullable;

/** What {@code getConfiguration} returns: a snapshot whose every setter throws. */
final class FrozenConfiguration<K, V> extends HoldfastConfiguration<K, V> {
  private static final long serialVersionUID = 1L;

  /** False while the superclass's constructor copies, which it does through a setter. */
  private final boolean frozen;

  FrozenConfiguration(HoldfastConfiguration<K, V> original) {
    super(original);
    frozen = true;
  }

  private static UnsupportedOperationException immutable() {
    return new UnsupportedOperationException(
        "A cache's configuration is immutable; copy it with new HoldfastConfiguration<>(it)");
  }

  @Override
  public Iterable<CacheEntryListenerConfiguration<K, V>> getCacheEntryListenerConfigurations() {
    return Collections.unmodifiableSet(listenerConfigurations);
  }

  @Override
  public HoldfastConfiguration<K, V> setEnabled(boolean enabled) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setReferencePreferred(boolean preferred) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setMaxMemory(long bytes) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setMaxSize(long maxSize) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setPolicy(EvictionPolicy policy) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setSegments(int segments) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setGetsPerPromote(int gets) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setShrinkRatio(double ratio) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setProbationRatio(double ratio) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setExpireAfterWrite(@Nullable Duration duration) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setExpireAfterAccess(@Nullable Duration duration) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setExpiryPolicyFactory(
      @Nullable Factory<? extends ExpiryPolicy> factory) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setRefreshAfter(@Nullable Duration duration) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setStaleIfError(@Nullable Duration duration) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setHousekeeping(boolean enabled) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setExactExpiry(boolean enabled) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setExecutorFactory(
      @Nullable Factory<? extends Executor> factory) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setExecutor(Executor executor) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setTrackLeases(boolean enabled) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setWeigherFactory(
      @Nullable Factory<? extends Weigher<? super K, ? super V>> factory) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setWeigher(Weigher<? super K, ? super V> weigher) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setKeyEquivalenceFactory(
      @Nullable Factory<? extends KeyEquivalence<? super K>> factory) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setKeyEquivalence(KeyEquivalence<? super K> equivalence) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setSegmentFunctionFactory(
      @Nullable Factory<? extends ToIntFunction<? super K>> factory) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setSegmentFunction(ToIntFunction<? super K> function) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setClockFactory(
      @Nullable Factory<? extends LongSupplier> factory) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setClock(LongSupplier clock) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setOffHeap(long bytes) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setDisk(long bytes) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setPersistent(boolean enabled) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setDiskAllow(String patterns) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setTierCodecFactory(
      @Nullable Factory<? extends Codec> factory) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setRedis(@Nullable String url) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setNearCache(boolean enabled) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setDialect(Dialect dialect) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setOnRedisFailure(OnRedisFailure response) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setRedisCredentialsFactory(
      @Nullable Factory<? extends Supplier<PasswordAuthentication>> factory) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setRedisCredentials(
      Supplier<PasswordAuthentication> supplier) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setRedisAllow(String patterns) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setRedisCodecFactory(@Nullable Factory<?> factory) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setTypes(Class<K> keyType, Class<V> valueType) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> addCacheEntryListenerConfiguration(
      CacheEntryListenerConfiguration<K, V> listener) {
    if (frozen) {
      throw immutable();
    }
    return super.addCacheEntryListenerConfiguration(listener);
  }

  @Override
  public HoldfastConfiguration<K, V> removeCacheEntryListenerConfiguration(
      CacheEntryListenerConfiguration<K, V> listener) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setCacheLoaderFactory(
      @Nullable Factory<? extends CacheLoader<K, V>> factory) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setCacheWriterFactory(
      @Nullable Factory<? extends CacheWriter<? super K, ? super V>> factory) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setReadThrough(boolean enabled) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setWriteThrough(boolean enabled) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setStoreByValue(boolean enabled) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setStatisticsEnabled(boolean enabled) {
    throw immutable();
  }

  @Override
  public HoldfastConfiguration<K, V> setManagementEnabled(boolean enabled) {
    throw immutable();
  }
}
