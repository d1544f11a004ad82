package dev.holdfast;

import static java.util.Objects.requireNonNull;

import dev.holdfast.settings.Secrets;
import dev.holdfast.settings.WriteAndAccessExpiryPolicy;
import java.net.PasswordAuthentication;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.jspecify.annotations.Nullable;

/**
 * JCache's configuration with Holdfast's own settings added.
 *
 * <pre>{@code
 * Cache<Long, Book> books = manager.createCache("books",
 *     new HoldfastConfiguration<Long, Book>()
 *         .setMaxSize(10_000)
 *         .setExpireAfterWrite(Duration.ofMinutes(10)));
 * }</pre>
 *
 * <p>What is set here outranks {@code holdfast.default.*} in the settings, and is outranked by
 * settings for the cache's name or for a pattern that matches it. A setter refuses a value out of
 * range with an {@link IllegalArgumentException}. Durations are cut to 292 years, which is for
 * ever.
 *
 * <p>A configuration can be serialized if all that it was given can be.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@SuppressWarnings("exports") // Callers need not have JSpecify.
public class HoldfastConfiguration<K, V> extends MutableConfiguration<K, V> {
  private static final long serialVersionUID = 1L;
  private static final Duration SHORTEST = Duration.ofMillis(1);
  private static final Duration LONGEST = Duration.ofNanos(Long.MAX_VALUE);
  private static final long SMALLEST_TIER = 64 << 10;
  private static final String ALLOWED_ITEM =
      "|\\*|max(bytes|depth)=[1-9]\\d{0,8}"
          + "|!?\\p{javaJavaIdentifierStart}[\\p{javaJavaIdentifierPart}.]*+(\\*|(?<=\\.)\\*\\*)?";

  /** What was set, by the setting's name. A null value says "none", which outranks a default. */
  private final TreeMap<String, @Nullable Object> extras = new TreeMap<>();

  /** Creates a configuration with JCache's defaults and no bound. */
  public HoldfastConfiguration() {}

  /** Copies a configuration, with Holdfast's settings if it has them. */
  public HoldfastConfiguration(CompleteConfiguration<K, V> configuration) {
    super(configuration);
    if (configuration instanceof HoldfastConfiguration<K, V> other) {
      extras.putAll(other.extras);
    }
  }

  /**
   * Returns whether a setting that this class adds to JCache's, named as in a settings file (such
   * as {@code "max-size"}), was given a value, even its default one.
   */
  public boolean isSet(String setting) {
    return extras.containsKey(setting);
  }

  /** Returns whether the cache stores anything. */
  public boolean isEnabled() {
    return get("enabled", true);
  }

  /**
   * With false, the cache stores nothing and stays out of Redis. It still loads and writes through.
   */
  public HoldfastConfiguration<K, V> setEnabled(boolean enabled) {
    return set("enabled", enabled);
  }

  /** Returns whether the cache stores by reference where no setting says otherwise. */
  public boolean isReferencePreferred() {
    return get("reference-preferred", false);
  }

  /**
   * Stores by reference unless the settings give the cache {@code store-by-value} or {@code redis}.
   * It is for a framework that makes caches on its users' behalf: {@code setStoreByValue(false)}
   * would outrank their defaults.
   */
  public HoldfastConfiguration<K, V> setReferencePreferred(boolean preferred) {
    return set("reference-preferred", preferred);
  }

  /** Returns whose behaviour the cache has, where providers differ. */
  public Dialect getDialect() {
    return get("dialect", Dialect.JCACHE);
  }

  /** Sets whose behaviour the cache has; {@link Dialect#JCACHE} by default. */
  public HoldfastConfiguration<K, V> setDialect(Dialect dialect) {
    return set("dialect", requireNonNull(dialect, "dialect"));
  }

  /** Returns the bound on the total weight, or 0 if there is none. */
  public long getMaxSize() {
    return get("max-size", 0L);
  }

  /** Bounds the total weight, where an entry weighs 1 unless it is weighed. 0 is no bound. */
  public HoldfastConfiguration<K, V> setMaxSize(long maxSize) {
    return setIf(maxSize >= 0, "max-size", maxSize, "a positive number, or 0 for no bound");
  }

  /** Returns the bound in bytes of heap, or 0 if there is none. */
  public long getMaxMemory() {
    return get("max-memory", 0L);
  }

  /**
   * Bounds the heap that the entries take, in place of {@link #setMaxSize max-size}; 0 is no bound.
   * Holdfast estimates each entry, unless it is weighed, in which case its weight counts as bytes.
   */
  public HoldfastConfiguration<K, V> setMaxMemory(long bytes) {
    return setIf(bytes >= 0, "max-memory", bytes, "a positive number of bytes, or 0 for no bound");
  }

  /**
   * Returns whether nobody chose a bound or its absence. Such a cache shares its manager's budget,
   * and if there is none, warns as it grows large.
   */
  public boolean isUnboundedByDefault() {
    return !isSet("max-size") && !isSet("max-memory");
  }

  /** Returns how a full cache chooses what to evict. */
  public EvictionPolicy getPolicy() {
    return get("policy", EvictionPolicy.ADAPTIVE);
  }

  /** Sets how a full cache chooses what to evict; {@link EvictionPolicy#ADAPTIVE} by default. */
  public HoldfastConfiguration<K, V> setPolicy(EvictionPolicy policy) {
    return set("policy", requireNonNull(policy, "policy"));
  }

  /** Returns the number of segments, or 0 if the cache chooses it. */
  public int getSegments() {
    return get("segments", 0);
  }

  /** Sets the number of segments: a power of two up to 65536, or 0 (the default) for automatic. */
  public HoldfastConfiguration<K, V> setSegments(int segments) {
    boolean valid = segments >= 0 && segments <= 65_536 && Integer.bitCount(segments) <= 1;
    return setIf(valid, "segments", segments, "a power of two up to 65536, or 0 for automatic");
  }

  /** Returns how many gets move an entry to the front under {@link EvictionPolicy#LRU}. */
  public int getGetsPerPromote() {
    return get("gets-per-promote", 5);
  }

  /** Sets how many gets move an entry to the front: 1 to 32767, and 5 by default. */
  public HoldfastConfiguration<K, V> setGetsPerPromote(int gets) {
    boolean valid = gets >= 1 && gets <= Short.MAX_VALUE;
    return setIf(valid, "gets-per-promote", gets, "a number from 1 to 32767");
  }

  /** Returns the share of a full segment that {@link EvictionPolicy#LRU} frees at once. */
  public double getShrinkRatio() {
    return get("shrink-ratio", 0.2);
  }

  /** Sets the share of a full segment to free at once: 0 to 1, and 0.2 by default. */
  public HoldfastConfiguration<K, V> setShrinkRatio(double ratio) {
    return setRatio("shrink-ratio", ratio);
  }

  /** Returns the share of a segment that {@link EvictionPolicy#SLRU} keeps for probation. */
  public double getProbationRatio() {
    return get("probation-ratio", 0.25);
  }

  /** Sets the share of a segment kept for probation: 0 to 1, and 0.25 by default. */
  public HoldfastConfiguration<K, V> setProbationRatio(double ratio) {
    return setRatio("probation-ratio", ratio);
  }

  /** Returns how long an entry lives after its last write, or null if that was not limited. */
  public @Nullable Duration getExpireAfterWrite() {
    return get("expire-after-write");
  }

  /**
   * Expires an entry this long after its last write; null means never. This and {@link
   * #setExpireAfterAccess} together make the expiry policy, in place of any set before.
   */
  public HoldfastConfiguration<K, V> setExpireAfterWrite(@Nullable Duration duration) {
    return setExpiry("expire-after-write", duration);
  }

  /** Returns how long an entry lives after its last use, or null if that was not limited. */
  public @Nullable Duration getExpireAfterAccess() {
    return get("expire-after-access");
  }

  /**
   * Expires an entry this long after its last read or write; null means never. With {@link
   * #setExpireAfterWrite} as well, the entry goes at whichever comes first.
   */
  public HoldfastConfiguration<K, V> setExpireAfterAccess(@Nullable Duration duration) {
    return setExpiry("expire-after-access", duration);
  }

  /** Sets the expiry policy, in place of any expiry after write or after access set before. */
  @Override
  public HoldfastConfiguration<K, V> setExpiryPolicyFactory(
      @Nullable Factory<? extends ExpiryPolicy> factory) {
    extras.remove("expire-after-write");
    extras.remove("expire-after-access");
    super.setExpiryPolicyFactory(factory);
    return this;
  }

  /** Returns the age at which a read reloads an entry in the background, or null for never. */
  public @Nullable Duration getRefreshAfter() {
    return get("refresh-after");
  }

  /** Has a read reload an entry this old in the background, while the old value serves. */
  public HoldfastConfiguration<K, V> setRefreshAfter(@Nullable Duration duration) {
    if (duration != null && duration.compareTo(SHORTEST) < 0) {
      throw refusal("refresh-after", duration, "a millisecond or more");
    }
    return setDuration("refresh-after", duration);
  }

  /** Returns how long past its expiry a value stands in for a failed load, or null for never. */
  public @Nullable Duration getStaleIfError() {
    return get("stale-if-error");
  }

  /** Lets a value stand in for a failed load until this long past its expiry. */
  public HoldfastConfiguration<K, V> setStaleIfError(@Nullable Duration duration) {
    return setDuration("stale-if-error", duration);
  }

  /** Returns whether a shared background thread reclaims expired entries. */
  public boolean isHousekeeping() {
    return get("housekeeping", true);
  }

  /** Sets whether a shared thread reclaims expired entries (the default), or writes do. */
  public HoldfastConfiguration<K, V> setHousekeeping(boolean enabled) {
    return set("housekeeping", enabled);
  }

  /** Returns whether deadlines hold even if the process is paused or frozen. */
  public boolean isExactExpiry() {
    return get("exact-expiry", false);
  }

  /**
   * Has every read of an entry with a deadline consult the real clock, and count the time for which
   * the process was frozen. Unless this is set, it is on only on hosts known to freeze processes.
   */
  public HoldfastConfiguration<K, V> setExactExpiry(boolean enabled) {
    return set("exact-expiry", enabled);
  }

  /** Returns the factory of the executor of background loads, or null for the manager's threads. */
  public @Nullable Factory<? extends Executor> getExecutorFactory() {
    return get("executor");
  }

  /** Sets the factory of the {@linkplain #setExecutor executor}, or null for none. */
  public HoldfastConfiguration<K, V> setExecutorFactory(
      @Nullable Factory<? extends Executor> factory) {
    return set("executor", factory);
  }

  /**
   * Sets where refreshes and {@code loadAll} run. Each is handed over on the thread whose call led
   * to it, so the executor can carry that thread's context. The cache never shuts it down.
   */
  public HoldfastConfiguration<K, V> setExecutor(Executor executor) {
    return setInstance("executor", executor);
  }

  /** Returns whether every lease is watched for leaks, rather than a sample. */
  public boolean isTrackLeases() {
    return get("track-leases", false);
  }

  /** Watches every lease for leaks, with the stack that acquired it. Slow, so off by default. */
  public HoldfastConfiguration<K, V> setTrackLeases(boolean enabled) {
    return set("track-leases", enabled);
  }

  /** Returns the factory of the weigher, or null if there is none. */
  public @Nullable Factory<? extends Weigher<? super K, ? super V>> getWeigherFactory() {
    return get("weigher");
  }

  /** Sets the factory of the weigher, or null for none. */
  public HoldfastConfiguration<K, V> setWeigherFactory(
      @Nullable Factory<? extends Weigher<? super K, ? super V>> factory) {
    return set("weigher", factory);
  }

  /** Sets what gives each entry its share of the bound. */
  public HoldfastConfiguration<K, V> setWeigher(Weigher<? super K, ? super V> weigher) {
    return setInstance("weigher", weigher);
  }

  /** Returns the factory of the key equivalence, or null if keys compare by {@code equals}. */
  public @Nullable Factory<? extends KeyEquivalence<? super K>> getKeyEquivalenceFactory() {
    return get("key-equivalence");
  }

  /** Sets the factory of the key equivalence, or null to compare keys by {@code equals}. */
  public HoldfastConfiguration<K, V> setKeyEquivalenceFactory(
      @Nullable Factory<? extends KeyEquivalence<? super K>> factory) {
    return set("key-equivalence", factory);
  }

  /** Sets what decides which keys are the same. */
  public HoldfastConfiguration<K, V> setKeyEquivalence(KeyEquivalence<? super K> equivalence) {
    return setInstance("key-equivalence", equivalence);
  }

  /** Returns the factory of the segment function, or null if a key's hash chooses its segment. */
  public @Nullable Factory<? extends ToIntFunction<? super K>> getSegmentFunctionFactory() {
    return get("segment-function");
  }

  /** Sets the factory of the segment function, or null to let a key's hash choose. */
  public HoldfastConfiguration<K, V> setSegmentFunctionFactory(
      @Nullable Factory<? extends ToIntFunction<? super K>> factory) {
    return set("segment-function", factory);
  }

  /** Sets what chooses a key's segment. Keys that are the same must get the same number. */
  public HoldfastConfiguration<K, V> setSegmentFunction(ToIntFunction<? super K> function) {
    return setInstance("segment-function", function);
  }

  /** Returns the factory of the clock, or null for the system's. */
  public @Nullable Factory<? extends LongSupplier> getClockFactory() {
    return get("clock");
  }

  /** Sets the factory of the clock, or null for the system's. */
  public HoldfastConfiguration<K, V> setClockFactory(
      @Nullable Factory<? extends LongSupplier> factory) {
    return set("clock", factory);
  }

  /** Sets a clock, in nanoseconds, in place of {@link System#nanoTime}, so tests need not sleep. */
  public HoldfastConfiguration<K, V> setClock(LongSupplier clock) {
    return setInstance("clock", clock);
  }

  /** Returns the size of the off-heap tier in bytes, or 0 if there is none. */
  public long getOffHeap() {
    return get("off-heap", 0L);
  }

  /**
   * Keeps the entries in so many bytes of memory outside the heap: 64 kB or more, or 0 for none. It
   * needs {@code dev.holdfast:holdfast-tiers}. With a tier, the cache's bound is on the copies of
   * hot entries that it keeps on the heap.
   */
  public HoldfastConfiguration<K, V> setOffHeap(long bytes) {
    return setTier("off-heap", bytes);
  }

  /** Returns the size of the disk tier in bytes, or 0 if there is none. */
  public long getDisk() {
    return get("disk", 0L);
  }

  /**
   * Like {@link #setOffHeap}, in files under {@code holdfast.manager.directory}. With both, the
   * disk has every entry and the off-heap tier has copies.
   */
  public HoldfastConfiguration<K, V> setDisk(long bytes) {
    return setTier("disk", bytes);
  }

  /** Returns whether the disk tier outlives the process. */
  public boolean isPersistent() {
    return get("persistent", false);
  }

  /** Sets whether the disk tier outlives the process, even one that is killed; off by default. */
  public HoldfastConfiguration<K, V> setPersistent(boolean enabled) {
    return set("persistent", enabled);
  }

  /** Returns what may be deserialized from disk beyond the built-in list; empty for nothing. */
  public String getDiskAllow() {
    return get("disk-allow", "");
  }

  /** Like {@link #setRedisAllow}, for the disk tier. */
  public HoldfastConfiguration<K, V> setDiskAllow(String patterns) {
    return setAllowList("disk-allow", patterns);
  }

  /** Returns the factory of the tiers' codec, or null for the built-in one. */
  public @Nullable Factory<? extends Codec> getTierCodecFactory() {
    return get("tier-codec");
  }

  /** Sets the factory of the codec of the off-heap and disk tiers, or null for the built-in one. */
  public HoldfastConfiguration<K, V> setTierCodecFactory(
      @Nullable Factory<? extends Codec> factory) {
    return set("tier-codec", factory);
  }

  /** Returns the Redis URL as it was given, credentials included, or null for a local cache. */
  public @Nullable String getRedis() {
    return get("redis");
  }

  /**
   * Keeps the entries in Redis, at a URL such as {@code redis://127.0.0.1:6379}; null keeps them on
   * this heap. It needs {@code dev.holdfast:holdfast-redis}. A cache that stores by reference stays
   * local.
   */
  public HoldfastConfiguration<K, V> setRedis(@Nullable String url) {
    if (url != null && !url.matches("(?is)rediss?(-sentinel)?://.+")) {
      throw refusal("redis", "not a Redis URL", "one such as redis://127.0.0.1:6379");
    }
    return set("redis", url);
  }

  /** Returns whether a cache in Redis keeps copies of its hot entries on this heap. */
  public boolean isNearCache() {
    return get("near-cache", true);
  }

  /** Sets whether a cache in Redis keeps copies of its hot entries on this heap; on by default. */
  public HoldfastConfiguration<K, V> setNearCache(boolean enabled) {
    return set("near-cache", enabled);
  }

  /** Returns what may be deserialized from Redis beyond the built-in list; empty for nothing. */
  public String getRedisAllow() {
    return get("redis-allow", "");
  }

  /**
   * Admits classes for deserialization from Redis, and sets its limits, as in {@code "com.shop.**,
   * maxbytes=1000000, maxdepth=20"}.
   */
  public HoldfastConfiguration<K, V> setRedisAllow(String patterns) {
    return setAllowList("redis-allow", patterns);
  }

  /** Returns the factory of the Redis codec, or null for the built-in one. */
  public @Nullable Factory<?> getRedisCodecFactory() {
    return get("redis-codec");
  }

  /** Sets the factory of a {@code dev.holdfast.redis.Codec}, or null for the built-in one. */
  public HoldfastConfiguration<K, V> setRedisCodecFactory(@Nullable Factory<?> factory) {
    return set("redis-codec", factory);
  }

  /** Returns what a cache in Redis does while its server is down, hung, loading or full. */
  public OnRedisFailure getOnRedisFailure() {
    return get("on-redis-failure", OnRedisFailure.THROW);
  }

  /** Sets what a cache in Redis does while its server cannot serve it; by default it throws. */
  public HoldfastConfiguration<K, V> setOnRedisFailure(OnRedisFailure response) {
    return set("on-redis-failure", requireNonNull(response, "on-redis-failure"));
  }

  /** Returns the factory of the supplier of Redis credentials, or null if the URL has them. */
  public @Nullable Factory<? extends Supplier<PasswordAuthentication>>
      getRedisCredentialsFactory() {
    return get("redis-credentials");
  }

  /** Sets the factory of the {@linkplain #setRedisCredentials supplier}, or null for none. */
  public HoldfastConfiguration<K, V> setRedisCredentialsFactory(
      @Nullable Factory<? extends Supplier<PasswordAuthentication>> factory) {
    return set("redis-credentials", factory);
  }

  /**
   * Sets where the Redis login comes from, for tokens that rotate. The supplier is asked before
   * connecting and every ten heartbeats, so it should keep a token until that is due for renewal. A
   * null user name means Redis's default user.
   */
  public HoldfastConfiguration<K, V> setRedisCredentials(
      Supplier<PasswordAuthentication> supplier) {
    return setInstance("redis-credentials", supplier);
  }

  @Override
  public HoldfastConfiguration<K, V> setTypes(Class<K> keyType, Class<V> valueType) {
    super.setTypes(keyType, valueType);
    return this;
  }

  @Override
  public HoldfastConfiguration<K, V> addCacheEntryListenerConfiguration(
      CacheEntryListenerConfiguration<K, V> listener) {
    super.addCacheEntryListenerConfiguration(listener);
    return this;
  }

  @Override
  public HoldfastConfiguration<K, V> removeCacheEntryListenerConfiguration(
      CacheEntryListenerConfiguration<K, V> listener) {
    super.removeCacheEntryListenerConfiguration(listener);
    return this;
  }

  @Override
  public HoldfastConfiguration<K, V> setCacheLoaderFactory(
      @Nullable Factory<? extends CacheLoader<K, V>> factory) {
    super.setCacheLoaderFactory(factory);
    return this;
  }

  @Override
  public HoldfastConfiguration<K, V> setCacheWriterFactory(
      @Nullable Factory<? extends CacheWriter<? super K, ? super V>> factory) {
    super.setCacheWriterFactory(factory);
    return this;
  }

  @Override
  public HoldfastConfiguration<K, V> setReadThrough(boolean enabled) {
    super.setReadThrough(enabled);
    return this;
  }

  @Override
  public HoldfastConfiguration<K, V> setWriteThrough(boolean enabled) {
    super.setWriteThrough(enabled);
    return this;
  }

  @Override
  public HoldfastConfiguration<K, V> setStoreByValue(boolean enabled) {
    super.setStoreByValue(enabled);
    return this;
  }

  @Override
  public HoldfastConfiguration<K, V> setStatisticsEnabled(boolean enabled) {
    super.setStatisticsEnabled(enabled);
    return this;
  }

  @Override
  public HoldfastConfiguration<K, V> setManagementEnabled(boolean enabled) {
    super.setManagementEnabled(enabled);
    return this;
  }

  /** A plain {@link MutableConfiguration} counts as one with none of Holdfast's settings. */
  @Override
  public boolean equals(@Nullable Object object) {
    return super.equals(object)
        && extras.equals(
            object instanceof HoldfastConfiguration<?, ?> other ? other.extras : Map.of());
  }

  @Override
  public int hashCode() {
    // A plain MutableConfiguration calls itself equal to this one whatever the extras are.
    return super.hashCode();
  }

  @Override
  public String toString() {
    Map<String, @Nullable Object> all = new TreeMap<>(extras);
    all.computeIfPresent("redis", (setting, url) -> Secrets.hide(url.toString()));
    all.put("key-type", keyType.getTypeName());
    all.put("value-type", valueType.getTypeName());
    all.put("store-by-value", isStoreByValue);
    all.put("read-through", isReadThrough);
    all.put("write-through", isWriteThrough);
    all.put("statistics", isStatisticsEnabled);
    all.put("management", isManagementEnabled);
    return "HoldfastConfiguration" + all;
  }

  private <T> T get(String setting, T fallback) {
    T value = get(setting);
    return value == null ? fallback : value;
  }

  // Each name is written by setters of one type, and read by the getter of that type.
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  private <T> @Nullable T get(String setting) {
    return (T) extras.get(setting);
  }

  private HoldfastConfiguration<K, V> set(String setting, @Nullable Object value) {
    extras.put(setting, value);
    return this;
  }

  private HoldfastConfiguration<K, V> setIf(
      boolean valid, String setting, Object value, String wanted) {
    if (!valid) {
      throw refusal(setting, value, wanted);
    }
    return set(setting, value);
  }

  private HoldfastConfiguration<K, V> setAllowList(String setting, String patterns) {
    return setIf(
        Stream.of(patterns.split("[,;]", -1)).allMatch(item -> item.strip().matches(ALLOWED_ITEM)),
        setting,
        patterns,
        "classes or packages such as com.shop.Book or com.shop.**, and maxbytes=N or"
            + " maxdepth=N, with commas between");
  }

  private HoldfastConfiguration<K, V> setTier(String setting, long bytes) {
    return setIf(
        bytes == 0 || bytes >= SMALLEST_TIER, setting, bytes, "64kB or more, or 0 for none");
  }

  private HoldfastConfiguration<K, V> setRatio(String setting, double ratio) {
    return setIf(ratio >= 0 && ratio <= 1, setting, ratio, "a number from 0 to 1");
  }

  private HoldfastConfiguration<K, V> setDuration(String setting, @Nullable Duration duration) {
    if (duration == null) {
      return set(setting, null);
    }
    if (!duration.isZero() && duration.compareTo(SHORTEST) < 0) {
      throw refusal(setting, duration, "zero, or a millisecond or more");
    }
    return set(setting, duration.compareTo(LONGEST) > 0 ? LONGEST : duration);
  }

  private HoldfastConfiguration<K, V> setExpiry(String setting, @Nullable Duration duration) {
    setDuration(setting, duration);
    expiryPolicyFactory =
        WriteAndAccessExpiryPolicy.factoryOf(getExpireAfterWrite(), getExpireAfterAccess());
    return this;
  }

  private HoldfastConfiguration<K, V> setInstance(String setting, Object instance) {
    return set(setting, new Instance<>(requireNonNull(instance, setting)));
  }

  private static IllegalArgumentException refusal(String setting, Object value, String wanted) {
    return new IllegalArgumentException(setting + " is " + value + "; give " + wanted);
  }

  /** Like JCache's singleton factory, but for an instance that need not be serializable. */
  private record Instance<T>(T instance) implements Factory<T> {
    @Override
    public T create() {
      return instance;
    }
  }
}
