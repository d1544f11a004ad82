package dev.holdfast.core;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.policy.AdaptivePolicy;
import dev.holdfast.core.policy.Policy;
import dev.holdfast.core.table.Keys;
import dev.holdfast.runtime.Counters;
import java.util.Arrays;
import java.util.function.Consumer;

/** A cache's present segments, a power of two of them, and the way to lock the right one. */
final class Segments<K, V> {
  final Forecast forecast;

  private final Segment.Shared<K, V> shared;
  private final int[] hotMarks;

  /** Replaced whole by {@link Regrouping}, while all the old ones are locked. */
  private volatile Segment<K, V>[] all;

  Segments(Segment.Shared<K, V> shared, Counters counters) {
    this.forecast =
        new Forecast(
            shared.sizing(), shared.budget(), shared.deadlines().clock, counters, this::size);
    this.shared = shared;
    this.hotMarks = shared.hotMarks();
    this.all = create(shared.sizing().fixedSegments() ? shared.tables().count() : 1);
    Arrays.fill(hotMarks, Policy.NO_MARK);
  }

  @SuppressWarnings("unchecked") // Java has no generic array creation.
  Segment<K, V>[] create(int count) {
    Segment<K, V>[] segments = (Segment<K, V>[]) new Segment<?, ?>[count];
    Arrays.setAll(segments, index -> new Segment<>(shared, index, count));
    return segments;
  }

  /** Returns the segments, which the caller must not change. They may be retired at any moment. */
  Segment<K, V>[] all() {
    return all;
  }

  void publish(Segment<K, V>[] regrouped) {
    all = regrouped;
  }

  /** Returns the segment of a hash, for what needs no lock. */
  Segment<K, V> of(int hash) {
    Segment<K, V>[] segments = all;
    return segments[Keys.index(hash, segments.length)];
  }

  /** Tells the entry's policy, and the forecast, of a read. This and the next two need no lock. */
  void noteHit(Entry<K, V> entry) {
    forecast.hit(entry);
    if (!tryHit(entry)) {
      of(entry.hash).policy.onHit(entry);
    }
  }

  void noteUpdate(Entry<K, V> entry) {
    forecast.wrote(entry);
    if (!tryHit(entry)) {
      of(entry.hash).policy.onUpdate(entry);
    }
  }

  void noteMiss(int hash) {
    forecast.miss(hash);
    of(hash).policy.onMiss(hash);
  }

  private boolean tryHit(Entry<K, V> entry) {
    return AdaptivePolicy.tryHit(entry, hotMarks[Keys.index(entry.hash, hotMarks.length)]);
  }

  /** Locks and returns the segment of a hash. The caller holds no other. */
  Segment<K, V> lock(int hash) {
    while (true) {
      Segment<K, V> segment = of(hash);
      segment.lock.lock();
      if (segment.lock.keepIfCurrent()) {
        return segment;
      }
    }
  }

  /** Applies the action to one locked segment after another, and so to each table at least once. */
  void forEachLocked(Consumer<Segment<K, V>> action) {
    int tables = shared.tables().count();
    for (int table = 0; table < tables; ) {
      Segment<K, V> segment = lock(shared.tables().firstHashOf(table));
      try {
        action.accept(segment);
      } finally {
        segment.unlock();
      }
      table = segment.endTable;
    }
  }

  /**
   * Shrinks the segments whose locks are free. If that is all of them, it may regroup them, and
   * returns true.
   */
  boolean tryShrink() {
    boolean whole = true;
    for (Segment<K, V> segment : all) {
      if (segment.lock.tryLock()) {
        try {
          segment.shrink();
        } finally {
          segment.unlock();
        }
      } else {
        whole = false;
      }
    }
    if (whole) {
      shared.onReview().run();
    }
    return whole;
  }

  /** Returns the number of entries, as of some recent moment. */
  long size() {
    long size = 0;
    for (Segment<K, V> segment : all) {
      size += segment.size;
    }
    return size;
  }
}
