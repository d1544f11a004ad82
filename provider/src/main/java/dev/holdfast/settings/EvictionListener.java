package dev.holdfast.settings;

/**
 * A listener that takes evictions as events, as Ehcache's may: at once or later, as it takes the
 * others.
 */
public interface EvictionListener {
  void onEvicted(Object key, Object value);
}
