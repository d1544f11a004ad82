package dev.holdfast.core.entry;

import dev.holdfast.core.table.Node;
import dev.holdfast.runtime.Backoff;
import dev.holdfast.runtime.Fields;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * A key and its value: table node, place in a queue and pin count in one 40-byte object.
 *
 * <p>One atomic word holds the life cycle and the number of pins. Leases and claims pin an entry,
 * which keeps it from being evicted and its value from changing; a plain read never touches the
 * word.
 *
 * <pre>
 *            evictor meets it pinned
 *   alive  ---------------------------&gt;  parked (in the table, in no queue)
 *     |    &lt;---------------------------    |
 *     |          last pin dropped          |
 *     +--------------&gt; retired &lt;-----------+   unlinked, for good
 *                         |  no pins left
 *                         v
 *                        dead
 * </pre>
 *
 * <p>An entry in no other state than alive and unpinned can be {@linkplain #overwrite overwritten}
 * without the segment lock, under a busy bit. Whoever rules that out, by pinning, sealing or
 * retiring it, then waits for an overwrite that had begun, so it waits for one at most.
 */
public class Entry<K, V> extends Node<K> {
  /** The {@link #queue} of an entry that no policy holds. */
  static final byte NO_QUEUE = 0;

  /** A greater weight needs a {@link FullEntry}. */
  static final int MAX_WEIGHT = Character.MAX_VALUE;

  private static final int BUSY = 1;
  private static final int SEALED = 1 << 1;
  private static final int PARKED = 1 << 2;
  private static final int RETIRED = 1 << 3;
  private static final int COUNTED = 1 << 4;
  private static final int PIN = 1 << 5;
  private static final VarHandle STATE = Fields.handle(MethodHandles.lookup(), "state", int.class);
  private static final VarHandle VALUE =
      Fields.handle(MethodHandles.lookup(), "value", Object.class);

  private volatile V value;
  private volatile int state;
  private final char weight;

  /** Where it is queued, guarded by the segment lock. */
  byte queue;

  char position;

  /** The policy's notes. Hits write them without a lock; a lost update costs nothing. */
  public short last;

  public byte hits;

  @SuppressWarnings("NullAway.Init") // The handle sets the value, without a volatile write's fence.
  public Entry(K key, int hash, V value, int weight) {
    super(key, hash);
    this.weight = (char) weight;
    VALUE.set(this, value);
  }

  public final V value() {
    return value;
  }

  public long weight() {
    return weight;
  }

  /** Under the segment lock, returns whether a policy holds the entry. */
  public final boolean isQueued() {
    return queue != NO_QUEUE;
  }

  /** Returns when the entry expires, on its cache's {@link Clock}. */
  public long deadline() {
    return Clock.NEVER;
  }

  /** Returns whether the entry's expiry has been taken note of; see {@link TimedEntry}. */
  public boolean hasLapsed() {
    return false;
  }

  /** Moves the deadline later, for an overwrite; returns false if the entry cannot take it. */
  boolean extendTo(long deadline) {
    return deadline == Clock.NEVER;
  }

  /**
   * Replaces the value in place, if it is still the expected one and the entry has no pins but the
   * caller's own.
   */
  public final boolean overwrite(V expected, V replacement, long deadline, int ownPins) {
    int idle = ownPins * PIN;
    if (!STATE.compareAndSet(this, idle, idle | BUSY)) {
      return false;
    }
    try {
      if (value != expected || !extendTo(deadline)) {
        return false;
      }
      VALUE.setRelease(this, replacement);
      return true;
    } finally {
      STATE.getAndAdd(this, -BUSY); // A fence too: the value is visible before the next read.
    }
  }

  /** Fixes the value for good, so that every later write goes through the segment lock. */
  public final void seal() {
    settle((int) STATE.getAndBitwiseOr(this, SEALED));
  }

  /** Adds a pin, unless the entry is retired. */
  public final boolean tryPin() {
    for (int seen = state; (seen & RETIRED) == 0; seen = state) {
      if (STATE.compareAndSet(this, seen, Math.addExact(seen, PIN))) {
        settle(seen);
        return true;
      }
    }
    return false;
  }

  /** Adds a pin if the entry is alive, has no other, and could be overwritten. */
  public final boolean tryPinAlone() {
    return state == 0 && STATE.compareAndSet(this, 0, PIN);
  }

  /**
   * Returns whether only one pin or overwrite, if anything, is in the way of {@link #tryPinAlone}.
   */
  public final boolean hasOnePinAtMost() {
    return (state & ~(PIN | BUSY)) == 0;
  }

  /** Adds a pin to an entry that is pinned, not yet published, or found under the segment lock. */
  public final void pin() {
    settle((int) STATE.getAndAdd(this, PIN));
  }

  /** Drops a pin, and returns the state that this left, for the two tests below. */
  public final int unpin() {
    return (int) STATE.getAndAdd(this, -PIN) - PIN;
  }

  public static boolean isDeadAndCounted(int state) {
    return state < PIN && (state & COUNTED) != 0;
  }

  public static boolean isParkedWithoutPins(int state) {
    return state < PIN && (state & (PARKED | RETIRED)) == PARKED;
  }

  /**
   * Under the segment lock, retires the entry; returns true if it has no pins, and so is dead.
   *
   * @param counted whether whoever drops its last pin is to report that
   */
  public final boolean retire(boolean counted) {
    int seen = (int) STATE.getAndAdd(this, counted ? RETIRED | COUNTED : RETIRED);
    settle(seen);
    return seen < PIN;
  }

  /** Under the segment lock, retires the entry and returns true, or parks one that is in use. */
  public final boolean retireOrPark(boolean inUseElsewhere) {
    while (true) {
      int seen = state;
      boolean unused = seen < PIN && !inUseElsewhere;
      if (STATE.compareAndSet(this, seen, seen | (unused ? RETIRED : PARKED))) {
        settle(seen);
        return unused;
      }
    }
  }

  /** Under the segment lock, ends the entry's parking; returns false if it was not parked. */
  public final boolean unpark() {
    return (state & (PARKED | RETIRED)) == PARKED
        && ((int) STATE.getAndBitwiseAnd(this, ~PARKED) & PARKED) != 0;
  }

  public final boolean isRetired() {
    return (state & RETIRED) != 0;
  }

  public final boolean isParked() {
    return (state & PARKED) != 0;
  }

  public final int pins() {
    return state / PIN;
  }

  /** Waits for the overwrite, if any, that was under way in the state that the caller changed. */
  private void settle(int seen) {
    if ((seen & BUSY) != 0) {
      for (int attempt = 0; (state & BUSY) != 0; attempt++) {
        Backoff.pause(attempt);
      }
    }
  }
}
