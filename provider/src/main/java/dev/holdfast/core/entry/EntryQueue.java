package dev.holdfast.core.entry;

import org.jspecify.annotations.Nullable;

/**
 * A queue of entries, oldest first. Guarded by the segment lock.
 *
 * <p>It is a circular array, and not links between entries: under G1 each reference stored in a
 * long-lived entry costs more than a whole lookup, and a list can only be read one wait for memory
 * at a time. An entry that leaves from the middle leaves a hole, and holes are closed when there
 * are many.
 *
 * <p>Each entry that is added gets the next <em>position</em>. It has room for only 16 bits of
 * that, so finding it takes one look for every 65,536 entries that are ahead of it.
 */
public final class EntryQueue<K, V> {
  private static final Entry<?, ?>[] NONE = {};
  private static final int LEAST_ROOM = 4;
  private static final int POSITIONS = 1 << Character.SIZE;

  private final byte id;

  @SuppressWarnings("unchecked") // It is empty.
  private @Nullable Entry<K, V>[] ring = (Entry<K, V>[]) NONE;

  /** The index and the position of the oldest entry. */
  private int front;

  private char firstPosition;

  /** The entries and the holes behind the oldest. */
  private int span;

  private int size;
  private long weight;

  /** Takes a number, not {@link Entry#NO_QUEUE}, that tells it from its policy's other queues. */
  public EntryQueue(int id) {
    this.id = (byte) id;
  }

  /** Returns the number of the queue that holds the entry. */
  public static int numberOf(Entry<?, ?> entry) {
    return entry.queue;
  }

  public @Nullable Entry<K, V> oldest() {
    return size == 0 ? null : ring[front];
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
    if (span == ring.length) {
      resize();
    }
    put(span++, entry);
  }

  public void remove(Entry<K, V> entry) {
    take(offsetOf(entry), entry);
    while (span > 0 && ring[front] == null) {
      front = index(1);
      firstPosition++;
      span--;
    }
    if (size < ring.length / 4 - LEAST_ROOM) {
      resize();
    }
  }

  /** Makes the entry the newest. */
  public void requeue(Entry<K, V> entry) {
    if (entry != at(span - 1)) {
      remove(entry);
      add(entry);
    }
  }

  /** Gives a new entry the place and the record of an old one. */
  public void replace(Entry<K, V> old, Entry<K, V> replacement) {
    replacement.last = old.last;
    replacement.hits = old.hits;
    int offset = offsetOf(old);
    take(offset, old);
    put(offset, replacement);
  }

  /** Returns the entry so far behind the oldest, or null for a hole. */
  @Nullable Entry<K, V> at(int offset) {
    return offset < span ? ring[index(offset)] : null;
  }

  private void put(int offset, Entry<K, V> entry) {
    ring[index(offset)] = entry;
    entry.position = (char) (firstPosition + offset);
    entry.queue = id;
    weight += entry.weight();
    size++;
  }

  private int offsetOf(Entry<K, V> entry) {
    int offset = (char) (entry.position - firstPosition);
    while (ring[index(offset)] != entry) {
      offset += POSITIONS;
    }
    return offset;
  }

  private void take(int offset, Entry<K, V> entry) {
    ring[index(offset)] = null;
    entry.queue = Entry.NO_QUEUE;
    weight -= entry.weight();
    size--;
  }

  private int index(int offset) {
    int beyondEnd = offset - (ring.length - front);
    return beyondEnd < 0 ? front + offset : beyondEnd;
  }

  /**
   * Moves to an array with some room to spare. Closing holes writes to the entries, so it is done
   * only for many, and leaves more room.
   */
  private void resize() {
    boolean closing = span - size > size / 8;
    int kept = closing ? size : span;
    @SuppressWarnings("unchecked") // Java has no generic array creation.
    Entry<K, V>[] moved =
        (Entry<K, V>[]) new Entry<?, ?>[kept + kept / (closing ? 2 : 4) + LEAST_ROOM];
    if (closing) {
      for (int offset = 0, to = 0; to < size; offset++) {
        Entry<K, V> entry = ring[index(offset)];
        if (entry != null) {
          entry.position = (char) (firstPosition + to);
          moved[to++] = entry;
        }
      }
    } else {
      int toEnd = Math.min(span, ring.length - front);
      System.arraycopy(ring, front, moved, 0, toEnd);
      System.arraycopy(ring, 0, moved, toEnd, span - toEnd);
    }
    ring = moved;
    front = 0;
    span = kept;
  }
}
