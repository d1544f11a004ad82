package dev.holdfast.core;

import dev.holdfast.RemovalCause;

/** Who hears from a {@link Core}. It is told things outside all locks, and does not throw. */
public interface Audience<K, V> {
  /** Returns whether {@link #expired} has anyone to tell. */
  boolean hearsExpiry();

  /** Announces an expiry while its key is claimed. */
  void expired(K key, V value);

  /** Announces that the core has finished with a value. */
  void released(K key, V value, RemovalCause cause);
}
