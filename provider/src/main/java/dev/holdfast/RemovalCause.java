package dev.holdfast;

/** Why a value left the cache. */
public enum RemovalCause {
  /** It was removed, or it was fetched but left uncached or overtaken by a write. */
  REMOVED,
  /** Another value was stored under its key. */
  REPLACED,
  /** It reached its deadline. */
  EXPIRED,
  /** It made way for others, or was heavier than the whole bound. */
  EVICTED,
  /** The cache was cleared. */
  CLEARED,
  /** The cache was closed or destroyed. */
  CLOSED
}
