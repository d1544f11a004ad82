package dev.holdfast;

import java.time.Duration;

/**
 * A hold on one entry. While it is open the entry is not evicted for size, though it counts against
 * the bound, and its value is not {@linkplain Releasable released}. Removal, replacement, expiry,
 * {@code clear} and {@code close} still hide the entry from everyone else at once.
 *
 * <p>A lease may be passed between threads. After {@link #close} every other method throws {@link
 * IllegalStateException}. A sample of leases, or all with {@code track-leases=true}, is watched:
 * one that is garbage-collected unclosed is logged and closed.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
public interface Lease<K, V> extends AutoCloseable {

  /** Returns the entry's key. */
  K key();

  /** Returns the entry's value: under store-by-value, this lease's own copy. */
  V value();

  /**
   * Returns how long the entry has left: negative once it has expired, and {@code
   * Duration.ofNanos(Long.MAX_VALUE)} if it never will.
   */
  Duration timeToLive();

  /** Returns whether the entry is past its deadline. */
  boolean isExpired();

  /**
   * Removes this very entry, never a successor under the same key. The lease stays open.
   *
   * @return false if the entry had already left the cache or expired
   */
  boolean remove();

  /** Lets go of the entry. Closing twice is harmless. */
  @Override
  void close();
}
