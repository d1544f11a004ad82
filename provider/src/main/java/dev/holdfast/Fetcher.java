package dev.holdfast;

import org.jspecify.annotations.Nullable;

/**
 * Finds the value of a key that {@link HoldfastCache#fetch} missed.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@FunctionalInterface
@SuppressWarnings("exports") // Callers need not have JSpecify.
public interface Fetcher<K, V> {

  /**
   * Returns the value and how to cache it, or null if there is none.
   *
   * @throws Exception to fail every caller who waits for this key; nothing is cached
   */
  @Nullable Fetched<V> fetch(K key) throws Exception;
}
