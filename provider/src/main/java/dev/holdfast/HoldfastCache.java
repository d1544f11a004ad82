package dev.holdfast;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Predicate;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * What Holdfast adds to JCache; get it with {@code cache.unwrap(HoldfastCache.class)}. Its writes
 * go through the same writer, listeners and statistics as the standard ones.
 *
 * <p>A plain {@link #get(Object) get} holds no lease: the entry may leave the cache, and its value
 * be {@linkplain Releasable released}, while the caller still uses it. Read values that own a
 * resource through {@link #acquire} or {@link #fetch}.
 *
 * <p>Under store-by-value, JCache's default, the cache keeps a copy of each value and hands out
 * further copies, from leases too. It is the cache's own copy that is released. A cache of open
 * files or buffers therefore sets {@code store-by-value=false}.
 *
 * <p>On a cache that lives in Redis, leases, fetching, reservations and the asynchronous methods
 * throw {@link UnsupportedOperationException}; on one with a tier, leases and fetching do. The
 * manual's pages on them list what works.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@SuppressWarnings("exports") // Callers need not have JSpecify.
public interface HoldfastCache<K, V> extends Cache<K, V> {

  /** Leases the key's entry, or returns null if it is absent or expired. It never loads. */
  @Nullable Lease<K, V> acquire(K key);

  /**
   * Like {@link #acquire}, but an expired entry that has not been reclaimed yet is handed out,
   * once, and removed. Housekeeping reclaims within a second; {@code stale-if-error} keeps expired
   * entries for longer.
   */
  @Nullable Lease<K, V> acquireEvenIfExpired(K key);

  /** Like {@link #put(Object, Object) put}, with the entry's own time to live or weight. */
  void put(K key, V value, EntryOptions options);

  /**
   * Leases the key's entry, first running the fetcher if it is absent. All callers who miss a key
   * share one load, whichever method they came by. As with a read-through load, the result is not
   * passed to the writer, and it is not stored if the key is written or removed meanwhile.
   *
   * @return null if the fetcher found nothing
   * @throws javax.cache.integration.CacheLoaderException if the load failed, with the cause
   */
  @Nullable Lease<K, V> fetch(K key, Fetcher<? super K, ? extends V> fetcher);

  /**
   * Like {@link #fetch}, for a fetcher that answers later; no thread is blocked meanwhile. The
   * fetcher is normally called on this thread and should return at once. Cancelling the result
   * leaves the load running for others, and closes the lease that it would have held.
   */
  CompletableFuture<@Nullable Lease<K, V>> fetchAsync(
      K key,
      Function<? super K, ? extends CompletionStage<? extends @Nullable Fetched<? extends V>>>
          fetcher);

  /**
   * Like {@link #fetch} without a lease: returns the key's value, computing and storing it if it is
   * absent.
   *
   * @return null if the function returned null
   * @throws javax.cache.integration.CacheLoaderException if the load failed, with the cause
   */
  @Nullable V get(K key, Function<? super K, ? extends @Nullable V> function);

  /** Like {@link #fetchAsync} without a lease. */
  CompletableFuture<@Nullable V> getAsync(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> function);

  /**
   * Gets or creates an entry in two steps. The first caller to miss the key {@linkplain
   * Reservation#isOwner owns} the reservation and must fill or fail it; later callers, and callers
   * of {@link #fetch}, wait for that. If the entry is present, the reservation has already
   * succeeded.
   */
  Reservation<K, V> reserve(K key);

  /**
   * Removes the entries whose key is a {@link CharSequence} that starts with the prefix, as {@link
   * #removeIf} does.
   */
  long removePrefix(String prefix);

  /**
   * Removes the entries whose key passes the test, as {@link #removeAll(java.util.Set) removeAll}
   * would, and discards loads in flight for such keys. The scan takes no lock.
   *
   * @return how many entries were removed
   */
  long removeIf(Predicate<? super K> test);

  /**
   * Returns how long the key's entry has left, or nothing if it is absent or expired. An entry that
   * never expires has {@code Duration.ofNanos(Long.MAX_VALUE)}. This is not an access.
   */
  Optional<Duration> timeToLive(K key);

  /** Returns the number of entries, without a scan. Expired ones count until reclaimed. */
  long size();

  /** Returns the total weight of the entries that {@link #size} counts, without a scan. */
  long weight();

  /** Returns the bound on {@link #weight}, or 0 if there is none. */
  long maxSize();

  /** Changes the bound, 0 for none, and evicts down to it before returning. */
  void resize(long maxSize);

  /** Returns the counters as they stand, without a scan. */
  CacheStats stats();

  /** Returns how the cache's Redis servers are doing, without asking them. */
  default RedisState redisState() {
    return RedisState.NONE;
  }
}
