package dev.holdfast.store;

import java.util.Iterator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Where a cache's entries live, as its write path sees it. */
public interface Store<K, V> {

  /**
   * Looks at a key without claiming it. A change through the slot fails if the key has moved on.
   */
  Slot<K, V> open(K key);

  /** Claims a key, waiting for its present holder. Nobody else writes it until the slot closes. */
  Slot<K, V> claim(K key);

  /** Like {@link #claim}, but returns null rather than wait. */
  @Nullable Slot<K, V> tryClaim(K key);

  /** Returns the stored keys, which may include expired ones, as a scan meets them. */
  Iterator<K> keys();

  /** Keeps the loads that are in flight for matching keys from being stored. */
  void overtakeLoads(Predicate<? super K> test);

  /** Says that a listener is about to hear of releases. */
  void expectReleases();

  /** Says, before each such value is stored, that the value itself is to hear of its release. */
  default void expectReleasables() {
    expectReleases();
  }

  /** Removes every entry and overtakes every load. */
  void clear();
}
