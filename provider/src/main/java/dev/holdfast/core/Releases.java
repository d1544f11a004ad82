package dev.holdfast.core;

import dev.holdfast.Releasable;
import dev.holdfast.RemovalCause;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.runtime.Interrupts;
import dev.holdfast.runtime.Log;
import dev.holdfast.runtime.Nesting;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tells values, and the audience, that the cache has finished with them.
 *
 * <p>One rule decides when: <b>a value is released once its key's entry does not hold it and its
 * {@link References} are gone</b>. Both change only under the segment lock, so however often an
 * instance is stored again under its key, it is released once, and never under a lease. Whoever
 * needs a value kept that is in no entry gets a retired, pinned one from {@link #refer}.
 *
 * <p>Nothing is counted until releases are {@linkplain #expect expected}. Methods that take a
 * segment hold its lock.
 */
final class Releases<K, V> {
  private final String cacheName;
  private final Segments<K, V> segments;
  private final Audience<K, V> audience;
  private volatile boolean expected;

  Releases(String cacheName, Segments<K, V> segments, Audience<K, V> audience) {
    this.cacheName = cacheName;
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

  /**
   * Retires an entry that has left the table or was refused a place in it.
   *
   * @param successor the entry that came in its place, which answers for the value if it has it too
   */
  void retire(
      Segment<K, V> segment,
      Entry<K, V> entry,
      RemovalCause cause,
      @Nullable Entry<K, V> successor) {
    boolean counted = expected;
    boolean dead = entry.retire(counted);
    if (!counted) {
      return;
    }
    RemovalCause why = entry.hasLapsed() ? RemovalCause.EXPIRED : cause;
    if (!dead) {
      segment.references().add(entry).cause = why;
    } else if (successor == null || successor.value() != entry.value()) {
      died(segment, entry, why);
    }
  }

  /** Hears of an entry that the evictor has retired. */
  void evicted(Segment<K, V> segment, Entry<K, V> dead) {
    if (expected) {
      died(segment, dead, RemovalCause.EVICTED);
    }
  }

  private void died(Segment<K, V> segment, Entry<K, V> dead, RemovalCause cause) {
    References<K, V>.Count others = segment.references == null ? null : segment.references.of(dead);
    if (others != null) {
      others.cause = cause;
    } else {
      segment.later(() -> runHooks(dead, cause));
    }
  }

  /**
   * Pins and retires a new entry, so that it keeps its value from being released until it is
   * unpinned. The cause, if there is one, counts unless the value has another.
   */
  Entry<K, V> refer(Segment<K, V> segment, Entry<K, V> unstored, @Nullable RemovalCause cause) {
    boolean counted = expected;
    unstored.pin();
    unstored.retire(counted);
    if (counted) {
      References<K, V>.Count count = segment.references().add(unstored);
      count.cause = count.cause == null ? cause : count.cause;
    }
    return unstored;
  }

  /** Like the above, and takes the lock. */
  Entry<K, V> refer(Entry<K, V> unstored, RemovalCause cause) {
    Segment<K, V> segment = segments.lock(unstored.hash);
    try {
      return refer(segment, unstored, cause);
    } finally {
      segment.unlock();
    }
  }

  /** Takes the lock, and takes back the reference of a retired entry whose last pin has dropped. */
  void forget(Entry<K, V> dead) {
    Segment<K, V> segment = segments.lock(dead.hash);
    try {
      References<K, V>.Count last = segment.references().remove(dead);
      Entry<K, V> present = last == null ? null : segment.find(dead.key, dead.hash);
      if (last != null && (present == null || present.value() != dead.value())) {
        RemovalCause cause = Objects.requireNonNullElse(last.cause, RemovalCause.REMOVED);
        segment.later(() -> runHooks(dead, cause));
      }
    } finally {
      segment.unlock();
    }
  }

  private void runHooks(Entry<K, V> dead, RemovalCause cause) {
    Nesting.enter();
    try {
      if (dead.value() instanceof Releasable value) {
        tell(value);
      }
      audience.released(dead.key, dead.value(), cause);
    } finally {
      Nesting.exit();
    }
  }

  private void tell(Releasable value) {
    try {
      value.removedFromCache();
    } catch (Throwable e) {
      Interrupts.keep(e);
      Log.warn(cacheName, "removedFromCache of " + value.getClass().getName() + " threw", e);
    }
  }
}
