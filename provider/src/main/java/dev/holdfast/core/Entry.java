package dev.holdfast.core;

import dev.holdfast.RemovalCause;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A key and its value: table node, queue node and reference count in one 48-byte object.
 *
 * <p>One atomic word holds the life cycle and the number of pins. Leases, claims and loads pin an
 * entry; a plain read never touches the word.
 *
 * <pre>
 *            evictor meets it pinned
 *   alive  ---------------------------&gt;  parked (in the table, in no queue)
 *     |    &lt;---------------------------    |
 *     |          last pin dropped          |
 *     +--------------&gt; retired &lt;-----------+   unlinked, for good, with a cause
 *                         |  no pins left
 *                         v
 *                        dead                  whoever got it here releases the value
 * </pre>
 *
 * <p>The word also has a busy bit, a lock of a few instructions under which an unpinned entry's
 * value is overwritten without the segment lock. A pinned entry's value thus never changes under
 * its holder, and a retired entry's never changes at all.
 */
public class Entry<K, V> extends Node<K> {
  /** The {@link #queue} of an entry that no policy holds. */
  static final byte NO_QUEUE = 0;

  private static final int BUSY = 1;
  private static final int PARKED = 1 << 1;
  private static final int RETIRED = 1 << 2;
  private static final int CAUSE_SHIFT = 3;
  private static final int PIN = 1 << 6;
  private static final RemovalCause[] CAUSES = RemovalCause.values();

  private static final VarHandle STATE = Fields.handle(MethodHandles.lookup(), "state", int.class);
  private static final VarHandle VALUE =
      Fields.handle(MethodHandles.lookup(), "value", Object.class);

  private volatile V value;
  private volatile int state;
  private final int weight;

  /**
   * Queue links, guarded by the segment lock. After retirement {@code newer} names the heir, if
   * there is one: an entry that holds the same value and is released in this one's stead.
   */
  @Nullable Entry<K, V> older;

  @Nullable Entry<K, V> newer;

  /** The policy's notes. Hits write the first two without a lock; a lost update costs nothing. */
  short last;

  byte hits;
  byte queue;

  @SuppressWarnings("NullAway.Init") // The handle sets the value, without a volatile write's fence.
  Entry(K key, int hash, V value, int weight) {
    super(key, hash);
    this.weight = weight;
    VALUE.set(this, value);
  }

  public final K key() {
    return key;
  }

  public final V value() {
    return value;
  }

  long weight() {
    return weight;
  }

  /** Returns when the entry expires, on its cache's {@link Clock}. */
  long deadline() {
    return Clock.NEVER;
  }

  /** Returns whether the entry's expiry has been taken note of; see {@link TimedEntry}. */
  boolean hasLapsed() {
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
  final boolean overwrite(V expected, V replacement, long deadline, int ownPins) {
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
      state = idle; // Volatile, so that the value is visible before this thread's next read.
    }
  }

  /** Adds a pin, unless the entry is retired. */
  final boolean tryPin() {
    return tryPin(false);
  }

  /** Adds a pin to an entry that the caller has pinned or not yet published. */
  final void pinAgain() {
    STATE.getAndAdd(this, PIN);
  }

  /** Adds a pin, unless the entry is dead or, if that is not allowed, retired. */
  final boolean tryPin(boolean evenIfRetired) {
    while (true) {
      int seen = settledState();
      if (evenIfRetired ? isDead(seen) : (seen & RETIRED) != 0) {
        return false;
      }
      if (STATE.compareAndSet(this, seen, Math.addExact(seen, PIN))) {
        return true;
      }
    }
  }

  /** Drops a pin, and returns the state that this left, for the two tests below. */
  final int unpin() {
    return (int) STATE.getAndAdd(this, -PIN) - PIN;
  }

  static boolean isDead(int state) {
    return state < PIN && (state & RETIRED) != 0;
  }

  static boolean isParkedWithoutPins(int state) {
    return state < PIN && (state & (PARKED | RETIRED)) == PARKED;
  }

  /** Holds off overwrites and new pins until {@link #thaw} or {@link #retireFrozen}. */
  final void freeze() {
    int seen = settledState();
    while (!STATE.compareAndSet(this, seen, seen | BUSY)) {
      seen = settledState();
    }
  }

  final void thaw() {
    STATE.getAndAdd(this, -BUSY);
  }

  /** Retires a frozen entry; returns true if it has no pins, and so is dead. */
  final boolean retireFrozen(RemovalCause cause) {
    return (int) STATE.getAndAdd(this, retirement(cause) - BUSY) < PIN;
  }

  /** Retires an unpinned entry as evicted and returns true, or parks a pinned one. */
  final boolean evictOrPark() {
    while (true) {
      int seen = settledState();
      boolean unpinned = seen < PIN;
      if (STATE.compareAndSet(
          this, seen, seen | (unpinned ? retirement(RemovalCause.EVICTED) : PARKED))) {
        return unpinned;
      }
    }
  }

  /** Under the segment lock, ends the entry's parking; returns false if it was not parked. */
  final boolean unpark() {
    return (state & (PARKED | RETIRED)) == PARKED
        && ((int) STATE.getAndBitwiseAnd(this, ~PARKED) & PARKED) != 0;
  }

  final boolean isRetired() {
    return (state & RETIRED) != 0;
  }

  final boolean isParked() {
    return (state & PARKED) != 0;
  }

  final int pins() {
    return state / PIN;
  }

  final RemovalCause cause() {
    return CAUSES[(state % PIN) >> CAUSE_SHIFT];
  }

  @SuppressWarnings("EnumOrdinal") // The number never leaves this word.
  private static int retirement(RemovalCause cause) {
    return RETIRED | (cause.ordinal() << CAUSE_SHIFT);
  }

  private int settledState() {
    int seen = state;
    for (int attempt = 0; (seen & BUSY) != 0; attempt++) {
      SegmentLock.backOff(attempt);
      seen = state;
    }
    return seen;
  }
}
