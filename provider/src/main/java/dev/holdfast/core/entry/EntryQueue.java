package dev.holdfast.core.entry;

import java.util.Arrays;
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

  /** An array this short is not worth shrinking. */
  private static final int SMALL = 64;

  private static final int FETCHED_AHEAD = 8;
  private static final int POSITIONS = 1 << Character.SIZE;

  private final byte id;

  private @Nullable Entry<K, V>[] ring = none();

  /** The index and the position of the oldest entry. */
  private int front;

  private char firstPosition;

  /** The entries and the holes behind the oldest. */
  private int span;

  /** The least length of the array. */
  private int reserved;

  private int size;
  private long weight;

  /** Keeps the compiler from dropping the reads of {@link #fetchAhead}. */
  @SuppressWarnings("UnusedVariable")
  private int fetched;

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
    makeRoom();
    put(span++, entry);
  }

  /** Makes room for so many entries and their holes, so that no move has to allocate. */
  public void reserve(int entries) {
    reserved = entries + entries / 2 + 1;
    if (ring.length < reserved || isTooRoomy()) {
      closeHolesIfMany();
      resize();
    }
  }

  /** Gives back the room of entries that have left. */
  public void shrink() {
    if (ring.length > 2 * Math.max(size, reserved) + LEAST_ROOM) {
      closeHolesIfMany();
      resize();
    }
  }

  /** Moves an entry here from a queue, which may be this one. If that fails it stays there. */
  public void takeFrom(EntryQueue<K, V> source, Entry<K, V> entry) {
    makeRoom();
    source.unqueue(entry);
    put(span++, entry);
  }

  /** Makes the entry the newest. */
  public void requeue(Entry<K, V> entry) {
    takeFrom(this, entry);
  }

  /** Allocates nothing, so that it cannot fail. */
  public void remove(Entry<K, V> entry) {
    unqueue(entry);
    if (size == 0 && reserved == 0 && ring.length > SMALL) {
      ring = none();
      front = 0;
    }
  }

  private void unqueue(Entry<K, V> entry) {
    take(offsetOf(entry), entry);
    while (span > 0 && ring[front] == null) {
      front = index(1);
      firstPosition++;
      span--;
      if (firstPosition % FETCHED_AHEAD == 0) {
        fetchAhead();
      }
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

  /** Reads the next few entries at once, so that the processor waits for them all together. */
  private void fetchAhead() {
    for (int offset = 0; offset < FETCHED_AHEAD; offset++) {
      Entry<K, V> entry = at(offset);
      if (entry != null) {
        fetched += entry.hash + entry.last;
      }
    }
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

  private void makeRoom() {
    if (span == ring.length || isTooRoomy()) {
      tidy();
    }
  }

  private boolean isTooRoomy() {
    return Math.max(size, reserved) < ring.length / 4 - SMALL;
  }

  private void tidy() {
    closeHolesIfMany();
    if (span == ring.length || isTooRoomy()) {
      resize();
    }
  }

  private void resize() {
    int needed = Math.max(span, reserved);
    @Nullable Entry<K, V>[] moved = Arrays.copyOf(none(), needed + needed / 4 + LEAST_ROOM);
    int toEnd = Math.min(span, ring.length - front);
    System.arraycopy(ring, front, moved, 0, toEnd);
    System.arraycopy(ring, 0, moved, toEnd, span - toEnd);
    ring = moved;
    front = 0;
  }

  /** That writes to the entries, so it waits until the holes are half as many as those. */
  private void closeHolesIfMany() {
    if (span - size <= size / 2) {
      return;
    }
    for (int from = 0, to = 0; to < size; from++) {
      Entry<K, V> entry = ring[index(from)];
      if (entry != null) {
        ring[index(from)] = null;
        ring[index(to)] = entry;
        entry.position = (char) (firstPosition + to++);
      }
    }
    span = size;
  }

  @SuppressWarnings("unchecked") // It is empty.
  private @Nullable Entry<K, V>[] none() {
    return (Entry<K, V>[]) NONE;
  }
}
