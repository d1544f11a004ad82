package dev.holdfast;

/**
 * Whose behaviour a cache has, where providers differ. A cache that is configured by another
 * provider's file or object has that provider's.
 */
public enum Dialect {
  /** As the specification has it. */
  JCACHE,

  /**
   * Under {@code expire-after-access} or an expiry class of Ehcache's, a {@code putIfAbsent} or a
   * processor that finds an entry is an access. A cache that stores by value shares the keys of
   * which it cannot make an equal copy.
   */
  EHCACHE,

  /**
   * Under {@code expire-after-access}, the same calls are accesses. An eviction sends a {@code
   * REMOVED} event. Writes do not check the types of keys and values.
   */
  CAFFEINE
}
