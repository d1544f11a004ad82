package dev.holdfast;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * One caller's view of an entry that is being created. The owner fills or fails it, from any
 * thread, and everyone else waits. If the owner closes it unfilled or loses it to the garbage
 * collector, or the cache closes, the waiters fail.
 *
 * <pre>{@code
 * try (Reservation<String, Page> reservation = cache.reserve(path)) {
 *   if (reservation.isOwner()) {
 *     reservation.fill(render(path));
 *   }
 *   return reservation.await();
 * }
 * }</pre>
 *
 * <p>A reservation is a load: filling it does not call the writer, and the value is not stored if
 * the key is written or removed first. It holds no lease; to wait for a lease, call {@link
 * HoldfastCache#fetch}.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@SuppressWarnings("exports") // Callers need not have JSpecify.
public interface Reservation<K, V> extends AutoCloseable {

  /** How far the entry's creation has come. */
  enum State {
    /** The owner has not answered yet. */
    WAITING,
    /** {@link #await} returns at once. */
    SUCCEEDED,
    /** {@link #await} throws at once. */
    FAILED
  }

  /** Returns the reserved key. */
  K key();

  /** Returns whether this caller is the one who must fill or fail the reservation. */
  boolean isOwner();

  /** Returns the present state. */
  State state();

  /**
   * Stores the value and gives it to the waiters.
   *
   * @throws IllegalStateException if this caller is not the owner, or has already answered
   */
  void fill(V value);

  /** Like {@link #fill(Object)}, with the entry's own time to live or weight. */
  void fill(V value, EntryOptions options);

  /**
   * Fails the waiters with the cause. The next caller to reserve the key owns it afresh.
   *
   * @throws IllegalStateException if this caller is not the owner, or has already answered
   */
  void fail(Throwable cause);

  /**
   * Waits for the value.
   *
   * @return null only if this reservation joined a loader or fetcher that found nothing
   * @throws javax.cache.integration.CacheLoaderException if the reservation failed, with the cause
   */
  @Nullable V await() throws InterruptedException;

  /** Like {@link #await()}, giving up after the timeout. The reservation stays as it is. */
  @Nullable V await(Duration timeout) throws InterruptedException, TimeoutException;

  /** Returns a future of what {@link #await()} would return or throw. */
  CompletableFuture<@Nullable V> toFuture();

  /** Fails the reservation if this caller owns it and has not answered; otherwise does nothing. */
  @Override
  void close();
}
