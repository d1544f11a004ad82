package dev.holdfast.core;

import dev.holdfast.Releasable;
import dev.holdfast.RemovalCause;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.runtime.Interrupts;
import dev.holdfast.runtime.Nesting;
import dev.holdfast.runtime.RepeatedWarning;
import org.jspecify.annotations.Nullable;

/**
 * Tells values, and the audience, that the cache has finished with them.
 *
 * <p>One rule decides when: <b>a value is released once its key's entry does not hold it and its
 * {@link References} are gone</b>. Both change only under the segment lock, so however often an
 * instance is stored again under its key, it is released once, and never under a lease.
 *
 * <p>Until releases are {@linkplain #expect expected} only leases are counted, for the evictor's
 * sake. Methods that take a segment hold its lock.
 */
final class Releases<K, V> {
  private final RepeatedWarning warning;
  private final Segments<K, V> segments;
  private final Audience<K, V> audience;
  private volatile boolean expected;

  Releases(String cacheName, Segments<K, V> segments, Audience<K, V> audience) {
    this.warning = new RepeatedWarning(cacheName);
    this.segments = segments;
    this.audience = audience;
  }

  void expect() {
    if (!expected) {
      expected = true;
    }
  }

  boolean areExpected() {
    return expected;
  }

  /** Retires an entry that has left the table, or was refused a place in it. */
  void retire(Segment<K, V> segment, Entry<K, V> entry, RemovalCause cause) {
    retire(segment, entry, cause, null, 0);
  }

  /**
   * Retires an entry that a write has displaced.
   *
   * @param successor the entry that came in its place, which answers for the value if it has it too
   * @param ownPins how many of its pins are the writer's claim
   */
  void retire(
      Segment<K, V> segment,
      Entry<K, V> entry,
      RemovalCause cause,
      @Nullable Entry<K, V> successor,
      int ownPins) {
    boolean counted = expected || entry.pins() > ownPins;
    boolean dead = entry.retire(counted);
    if (!counted) {
      return;
    }
    RemovalCause why = entry.hasLapsed() ? RemovalCause.EXPIRED : cause;
    if (!dead) {
      References.Count<K, V> count = segment.references().open(entry);
      count.pinnedEntries++;
      count.cause = why;
    } else if (successor == null || successor.value() != entry.value()) {
      died(segment, entry, why);
    }
  }

  /** Hears that an entry has left the table with no pins. */
  void died(Segment<K, V> segment, Entry<K, V> dead, RemovalCause cause) {
    if (!expected) {
      return;
    }
    References.Count<K, V> others = segment.referencesTo(dead);
    if (others != null) {
      others.cause = cause;
    } else {
      segment.later(() -> runHooks(dead.key, dead.value(), cause));
    }
  }

  /** Returns whether a lease on an earlier entry of the key holds this entry's value. */
  boolean isLeasedElsewhere(Segment<K, V> segment, Entry<K, V> entry) {
    References.Count<K, V> others = segment.referencesTo(entry);
    return others != null && others.pinnedEntries > 0;
  }

  /** Takes the lock, and pins and retires a new entry for a value that is not being stored. */
  Entry<K, V> keep(Entry<K, V> unstored, RemovalCause cause) {
    unstored.pin();
    unstored.retire(/* counted= */ true);
    Segment<K, V> segment = segments.lock(unstored.hash);
    try {
      References.Count<K, V> count = segment.references().open(unstored);
      count.pinnedEntries++;
      count.cause = count.cause == null ? cause : count.cause;
      return unstored;
    } finally {
      segment.unlock();
    }
  }

  /**
   * Takes the lock, and forgets a retired entry whose last pin has dropped. Returns the key's
   * present entry if that was parked for its sake.
   */
  @Nullable Entry<K, V> forget(Entry<K, V> dead) {
    Segment<K, V> segment = segments.lock(dead.hash);
    try {
      References.Count<K, V> count = segment.references().holding(dead);
      count.pinnedEntries--;
      Entry<K, V> present = releaseIfUnused(segment, count);
      return present != null && present.isParked() ? present : null;
    } finally {
      segment.unlock();
    }
  }

  /** Keeps the entry's value from being released during a load, which may answer with it. */
  References.@Nullable Count<K, V> beginLoad(Segment<K, V> segment, Entry<K, V> prior) {
    if (!expected) {
      return null;
    }
    References.Count<K, V> count = segment.references().open(prior);
    count.loads++;
    return count;
  }

  void endLoad(Segment<K, V> segment, References.Count<K, V> count) {
    count.loads--;
    releaseIfUnused(segment, count);
  }

  /** Returns the key's present entry if that holds the value. */
  private @Nullable Entry<K, V> releaseIfUnused(
      Segment<K, V> segment, References.Count<K, V> count) {
    boolean unused = segment.references().closeIfUnused(count);
    Entry<K, V> present = segment.find(count.key, count.hash);
    if (present != null && present.value() == count.value) {
      return present;
    }
    RemovalCause cause = count.cause;
    // With no cause it has not left, so it is in the table under a key that has been changed.
    if (unused && expected && cause != null) {
      segment.later(() -> runHooks(count.key, count.value, cause));
    }
    return null;
  }

  private void runHooks(K key, V value, RemovalCause cause) {
    Nesting.enter();
    try {
      if (value instanceof Releasable releasable) {
        tell(releasable);
      }
      audience.released(key, value, cause);
    } finally {
      Nesting.exit();
    }
  }

  private void tell(Releasable value) {
    try {
      value.removedFromCache();
    } catch (Throwable e) {
      Interrupts.keep(e);
      warning.log("removedFromCache of " + value.getClass().getName() + " threw", e);
    }
  }
}
