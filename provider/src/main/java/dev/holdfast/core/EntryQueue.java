package dev.holdfast.core;

import org.jspecify.annotations.Nullable;

/**
 * A doubly linked list through the entries' own links, oldest first. Guarded by the segment lock.
 */
final class EntryQueue<K, V> {
  private final byte id;
  private @Nullable Entry<K, V> oldest;
  private @Nullable Entry<K, V> newest;
  private long weight;
  private int size;

  /** Takes a number, not {@link Entry#NO_QUEUE}, that tells it from its policy's other queues. */
  EntryQueue(int id) {
    this.id = (byte) id;
  }

  @Nullable Entry<K, V> oldest() {
    return oldest;
  }

  long weight() {
    return weight;
  }

  int size() {
    return size;
  }

  boolean holds(Entry<K, V> entry) {
    return entry.queue == id;
  }

  void add(Entry<K, V> entry) {
    insert(entry, newest, null);
  }

  void remove(Entry<K, V> entry) {
    join(entry.older, entry.newer);
    entry.older = null;
    entry.newer = null;
    entry.queue = Entry.NO_QUEUE;
    weight -= entry.weight();
    size--;
  }

  /** Makes the entry the newest. */
  void requeue(Entry<K, V> entry) {
    if (entry != newest) {
      join(entry.older, entry.newer);
      join(newest, entry);
      join(entry, null);
    }
  }

  /** Gives a new entry the place and the record of an old one. */
  void replace(Entry<K, V> old, Entry<K, V> replacement) {
    replacement.last = old.last;
    replacement.hits = old.hits;
    insert(replacement, old, old.newer);
    remove(old);
  }

  private void insert(Entry<K, V> entry, @Nullable Entry<K, V> older, @Nullable Entry<K, V> newer) {
    join(older, entry);
    join(entry, newer);
    entry.queue = id;
    weight += entry.weight();
    size++;
  }

  private void join(@Nullable Entry<K, V> older, @Nullable Entry<K, V> newer) {
    if (older == null) {
      oldest = newer;
    } else {
      older.newer = newer;
    }
    if (newer == null) {
      newest = older;
    } else {
      newer.older = older;
    }
  }
}
