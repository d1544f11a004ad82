package dev.holdfast.core;

import dev.holdfast.RemovalCause;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.table.Keys;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Counts what refers to values from outside one segment's tables: retired entries that are still
 * pinned, and loads. A value counts for each key that it was stored under. Guarded by the segment
 * lock.
 */
final class References<K, V> {
  private final Keys<K> keys;
  private final Map<Count<K, V>, Count<K, V>> counts = new HashMap<>();

  /** One instance under one key. */
  static final class Count<K, V> {
    final K key;
    final int hash;
    final V value;
    private final Keys<K> keys;
    int pinnedEntries;
    int loads;

    /** Why the value last left the table, or else why it never got there. */
    @Nullable RemovalCause cause;

    private Count(Keys<K> keys, Entry<K, V> entry) {
      this.keys = keys;
      this.key = entry.key;
      this.hash = entry.hash;
      this.value = entry.value();
    }

    @Override
    @SuppressWarnings("unchecked") // Counts meet only counts of the same cache.
    public boolean equals(@Nullable Object other) {
      return other instanceof Count<?, ?> that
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
  @Nullable Count<K, V> find(Entry<K, V> entry) {
    return counts.isEmpty() ? null : counts.get(new Count<>(keys, entry));
  }

  /** Returns the count of the entry's value, for the caller to add to. */
  Count<K, V> open(Entry<K, V> entry) {
    return counts.computeIfAbsent(new Count<>(keys, entry), first -> first);
  }

  /** Returns the count that the entry was added to, even if its key has been changed since. */
  Count<K, V> holding(Entry<K, V> entry) {
    Count<K, V> count = find(entry);
    return count != null && count.pinnedEntries > 0
        ? count
        : counts.values().stream()
            .filter(each -> each.value == entry.value() && each.hash == entry.hash)
            .filter(each -> each.pinnedEntries > 0)
            .findAny()
            .orElseThrow();
  }

  /** Forgets a count that has come to nothing; returns false if it has not. */
  boolean closeIfUnused(Count<K, V> count) {
    if (count.pinnedEntries > 0 || count.loads > 0) {
      return false;
    }
    counts.remove(count);
    return true;
  }

  void moveTo(IntFunction<References<K, V>> byHash) {
    counts.values().forEach(count -> byHash.apply(count.hash).counts.put(count, count));
  }
}
