package dev.holdfast.core;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** A cache's segments, each made on its first write so that an empty cache is small. */
final class Segments<K, V> implements Iterable<Segment<K, V>> {
  private static final VarHandle SLOTS = MethodHandles.arrayElementVarHandle(Segment[].class);

  private final Core<K, V> core;
  private final Sizing sizing;
  private final @Nullable Segment<K, V>[] slots;

  @SuppressWarnings("unchecked") // Java has no generic array creation.
  Segments(Core<K, V> core, int count, Sizing sizing) {
    this.core = core;
    this.sizing = sizing;
    this.slots = (Segment<K, V>[]) new Segment<?, ?>[count];
  }

  int count() {
    return slots.length;
  }

  /** Returns the segment of a hash, or null if nothing was ever written there. */
  @Nullable Segment<K, V> existing(int hash) {
    return at(Keys.index(hash, slots.length));
  }

  Segment<K, V> of(int hash) {
    Segment<K, V> segment = existing(hash);
    return segment != null ? segment : create(Keys.index(hash, slots.length));
  }

  private Segment<K, V> create(int index) {
    SLOTS.compareAndSet(slots, index, (Segment<K, V>) null, new Segment<>(core, index, sizing));
    return requireNonNull(at(index));
  }

  @SuppressWarnings("unchecked") // The array holds nothing else.
  private @Nullable Segment<K, V> at(int index) {
    return (Segment<K, V>) SLOTS.getVolatile(slots, index);
  }

  /** Iterates over the segments that exist now. */
  @Override
  public Iterator<Segment<K, V>> iterator() {
    List<Segment<K, V>> existing = new ArrayList<>(slots.length);
    for (int index = 0; index < slots.length; index++) {
      Segment<K, V> segment = at(index);
      if (segment != null) {
        existing.add(segment);
      }
    }
    return existing.iterator();
  }

  /** Iterates over all entries, expired ones too, without a lock. */
  Iterator<Entry<K, V>> entries() {
    Iterator<Segment<K, V>> remaining = iterator();
    return new Iterator<>() {
      private Iterator<Entry<K, V>> current = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        while (!current.hasNext() && remaining.hasNext()) {
          current = remaining.next().table.iterator();
        }
        return current.hasNext();
      }

      @Override
      public Entry<K, V> next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return current.next();
      }
    };
  }
}
