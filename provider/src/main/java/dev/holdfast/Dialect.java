package dev.holdfast;

/**
 * Whose behaviour a cache has, where providers differ. A cache that is configured by another
 * provider's file or object has that provider's.
 */
public enum Dialect {
  /** As the specification has it. */
  JCACHE,

  /**
   * A {@code putIfAbsent} that finds an entry is an access, unless an expiry policy of JCache's
   * decides. A cache that stores by value shares the keys that are not serializable.
   */
  EHCACHE,

  /**
   * An eviction sends a {@code REMOVED} event. Writes do not check the types of keys and values.
   */
  CAFFEINE
}
