package dev.holdfast.core;

import dev.holdfast.RemovalCause;
import org.jspecify.annotations.Nullable;

/** The cache that a {@link Core} serves. The core calls it outside all locks, but for questions. */
public interface Owner<K, V> {

  /** Returns whether {@link #expired} has anyone to tell. */
  boolean hearsExpiry();

  /** Announces an expiry while its key is claimed. It does not throw. */
  void expired(K key, V value);

  /** Announces that the core has finished with a value. It does not throw. */
  void released(K key, V value, RemovalCause cause);

  /** Makes the exception that callers get when a wait cannot go on. */
  RuntimeException failure(String message, @Nullable Throwable cause);
}
