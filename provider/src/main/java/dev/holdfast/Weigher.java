package dev.holdfast;

/**
 * Gives each entry its share of {@code max-size}, in any unit. {@link Weighted} values and {@link
 * EntryOptions} outrank it.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@FunctionalInterface
public interface Weigher<K, V> {

  /** Returns the weight, 0 or more. It is called once for each write, outside all locks. */
  long weigh(K key, V value);
}
