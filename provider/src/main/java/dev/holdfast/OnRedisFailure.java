package dev.holdfast;

/** What a cache in Redis does while its server is down, hung, loading or full. */
public enum OnRedisFailure {
  /** Calls throw a {@link javax.cache.CacheException}. */
  THROW,

  /**
   * Reads miss, loaders and writers run, and nothing is stored. Keys that are written meanwhile are
   * invalidated as soon as Redis answers. Calls that must be atomic across nodes still throw.
   */
  BYPASS
}
