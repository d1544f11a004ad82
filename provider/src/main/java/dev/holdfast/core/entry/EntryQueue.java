package dev.holdfast.core.entry;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * A queue through the entries' own links, oldest first. Guarded by the segment lock.
 *
 * <p>It is a ring, so sending the oldest entry to the back, a policy's commonest move, writes to no
 * entry. Under G1 each reference stored in a long-lived entry costs more than a whole lookup.
 */
public final class EntryQueue<K, V> {
  private final byte id;
  private @Nullable Entry<K, V> oldest;
  private long weight;
  private int size;

  /** Takes a number, not {@link Entry#NO_QUEUE}, that tells it from its policy's other queues. */
  public EntryQueue(int id) {
    this.id = (byte) id;
  }

  /** Returns the number of the queue that holds the entry. */
  public static int numberOf(Entry<?, ?> entry) {
    return entry.queue;
  }

  public @Nullable Entry<K, V> oldest() {
    return oldest;
  }

  public long weight() {
    return weight;
  }

  public int size() {
    return size;
  }

  public boolean holds(Entry<K, V> entry) {
    return entry.queue == id;
  }

  public void add(Entry<K, V> entry) {
    if (oldest == null) {
      oldest = entry;
      entry.older = entry;
    }
    insert(entry, oldest);
  }

  public void remove(Entry<K, V> entry) {
    Entry<K, V> newer = requireNonNull(entry.newer);
    join(requireNonNull(entry.older), newer);
    if (entry == oldest) {
      oldest = newer == entry ? null : newer;
    }
    entry.older = null;
    entry.newer = null;
    entry.queue = Entry.NO_QUEUE;
    weight -= entry.weight();
    size--;
  }

  /** Makes the entry the newest. */
  public void requeue(Entry<K, V> entry) {
    Entry<K, V> first = requireNonNull(oldest);
    Entry<K, V> newer = requireNonNull(entry.newer);
    if (entry == first) {
      oldest = newer;
    } else if (newer != first) {
      join(requireNonNull(entry.older), newer);
      linkBefore(entry, first);
    }
  }

  /** Gives a new entry the place and the record of an old one. */
  public void replace(Entry<K, V> old, Entry<K, V> replacement) {
    replacement.last = old.last;
    replacement.hits = old.hits;
    insert(replacement, requireNonNull(old.newer));
    remove(old);
  }

  private void insert(Entry<K, V> entry, Entry<K, V> newer) {
    linkBefore(entry, newer);
    entry.queue = id;
    weight += entry.weight();
    size++;
  }

  private void linkBefore(Entry<K, V> entry, Entry<K, V> newer) {
    join(requireNonNull(newer.older), entry);
    join(entry, newer);
  }

  private void join(Entry<K, V> older, Entry<K, V> newer) {
    older.newer = newer;
    newer.older = older;
  }
}
