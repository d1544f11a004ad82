package dev.holdfast;

/**
 * Decides which keys are the same, in place of their {@code equals} and {@code hashCode}.
 *
 * @param <K> the type of keys
 */
public interface KeyEquivalence<K> {

  /** Returns whether the keys name one entry. It may run under a lock, so it must not block. */
  boolean equivalent(K first, K second);

  /** Returns a hash code that equivalent keys share. */
  int hash(K key);
}
