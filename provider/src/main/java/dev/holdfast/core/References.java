package dev.holdfast.core;

import dev.holdfast.RemovalCause;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.table.Keys;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Counts the references to values from outside one segment's tables: retired entries that are still
 * pinned. A value counts for each key that it was stored under. Guarded by the segment lock.
 */
final class References<K, V> {
  private final Keys<K> keys;
  private final Map<Count, Count> counts = new HashMap<>();

  /** One instance under one key. */
  final class Count {
    private final K key;
    private final int hash;
    private final V value;
    private int references;

    /** Why the value last left the table, or else why it never got there. */
    @Nullable RemovalCause cause;

    private Count(K key, int hash, V value) {
      this.key = key;
      this.hash = hash;
      this.value = value;
    }

    @Override
    @SuppressWarnings("unchecked") // Counts meet only counts of the same cache.
    public boolean equals(@Nullable Object other) {
      return other instanceof References<?, ?>.Count that
          && value == that.value
          && hash == that.hash
          && keys.same(key, (K) that.key);
    }

    @Override
    public int hashCode() {
      return hash ^ System.identityHashCode(value);
    }
  }

  References(Keys<K> keys) {
    this.keys = keys;
  }

  int size() {
    return counts.size();
  }

  /** Returns the count of the entry's value, or null if nothing outside the table refers to it. */
  @Nullable Count of(Entry<K, V> entry) {
    return counts.isEmpty() ? null : counts.get(countFor(entry));
  }

  Count add(Entry<K, V> entry) {
    Count count = counts.computeIfAbsent(countFor(entry), first -> first);
    count.references++;
    return count;
  }

  /** Takes back what {@link #add} counted; returns the count if that was the last reference. */
  @Nullable Count remove(Entry<K, V> entry) {
    Count count = of(entry);
    if (count == null) {
      count = withChangedKey(entry);
    }
    if (--count.references > 0) {
      return null;
    }
    counts.remove(count);
    return count;
  }

  private Count withChangedKey(Entry<K, V> entry) {
    return counts.values().stream()
        .filter(count -> count.value == entry.value() && count.hash == entry.hash)
        .findAny()
        .orElseThrow();
  }

  void moveTo(IntFunction<References<K, V>> byHash) {
    for (Count count : counts.values()) {
      References<K, V> target = byHash.apply(count.hash);
      Count moved =
          target.counts.computeIfAbsent(
              target.new Count(count.key, count.hash, count.value), first -> first);
      moved.references += count.references;
      moved.cause = count.cause;
    }
  }

  private Count countFor(Entry<K, V> entry) {
    return new Count(entry.key, entry.hash, entry.value());
  }
}
