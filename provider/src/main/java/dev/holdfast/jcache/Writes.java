package dev.holdfast.jcache;

import dev.holdfast.RemovalCause;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
import dev.holdfast.store.Store;
import org.jspecify.annotations.Nullable;

/**
 * The one write path: writer, store, count, notify. Every mutating method brings a {@link Draft},
 * or null to remove, and a {@link Slot}, and goes through the steps here.
 *
 * <p>With a writer, a listener or a custom expiry policy the slot is claimed, which makes the steps
 * atomic for that key. Without, there is no user code to protect, so the write looks, commits if
 * nothing has changed, and otherwise starts over; if it meets a claim, it waits in line for one of
 * its own.
 */
public final class Writes<K, V> {
  /** What came of a commit. */
  public enum Outcome {
    CHANGED,
    /** There was nothing to remove, the new entry expired on arrival, or the store was bypassed. */
    NOTHING,
    /** See {@link Slot#store}. */
    REFUSED
  }

  private final Store<K, V> store;
  private final Statistics statistics;
  private final ExpiryRules expiry;
  private final Listeners<K, V> listeners;
  private final @Nullable WriteThrough<K, V> writer;
  private final boolean alwaysRunsUserCode;

  Writes(Parts<K, V> parts, Store<K, V> store) {
    this.store = store;
    this.statistics = parts.statistics;
    this.expiry = parts.expiry;
    this.listeners = parts.listeners;
    this.writer =
        parts.writer == null ? null : new WriteThrough<>(parts.name, parts.copies, parts.writer);
    this.alwaysRunsUserCode = writer != null || !expiry.isStandard();
  }

  @Nullable WriteThrough<K, V> writer() {
    return writer;
  }

  /**
   * Stores the draft, or removes if it is null, provided that the precondition holds.
   *
   * @return the stored value that was found, unless it failed to equal the expected one
   */
  public @Nullable V change(
      K key, Precondition precondition, @Nullable V expected, @Nullable Draft<K, V> draft) {
    Stopwatch stopwatch = draft == null ? statistics.removals : statistics.puts;
    long started = stopwatch.start();
    boolean claims = runsUserCode();
    while (true) {
      try (Slot<K, V> slot = claims ? claim(key) : store.open(key)) {
        V found = slot.value();
        if (precondition != Precondition.BLIND) {
          slot.noteLook();
        }
        if (!precondition.holds(found, expected)) {
          return decline(slot, key, precondition);
        }
        writeThrough(slot, key, draft);
        Outcome outcome = commit(slot, draft);
        if (outcome != Outcome.REFUSED) {
          if (precondition != Precondition.BLIND) {
            statistics.countRead(found != null);
          }
          stopwatch.stop(started);
          conclude(slot, key, draft, outcome);
          return found;
        }
        claims |= slot.metClaim();
      }
    }
  }

  /** Claims a key for a write, once listeners have room for its event. */
  Slot<K, V> claim(K key) {
    listeners.awaitRoom(key);
    return store.claim(key);
  }

  public boolean runsUserCode() {
    return alwaysRunsUserCode || listeners.hearsEvents();
  }

  private @Nullable V decline(Slot<K, V> slot, K key, Precondition precondition) {
    V found = slot.value();
    statistics.countRead(found != null);
    if (found != null && (precondition == Precondition.EQUAL || expiry.countsEveryLook())) {
      slot.touch(expiry.access(key, found));
    }
    return precondition == Precondition.EQUAL ? null : found;
  }

  /** Takes all the steps on a claimed slot. */
  public void apply(Slot<K, V> slot, K key, @Nullable Draft<K, V> draft) {
    writeThrough(slot, key, draft);
    conclude(slot, key, draft, commit(slot, draft));
  }

  void writeThrough(Slot<K, V> slot, K key, @Nullable Draft<K, V> draft) {
    if (writer != null && (draft == null || !draft.loaded())) {
      prepare(slot, draft);
      writer.apply(key, draft);
    }
  }

  /** Meets, ahead of the writer, the failures of a commit that can be foreseen. */
  void prepare(Slot<K, V> slot, @Nullable Draft<K, V> draft) {
    var unused = slot.value(); // A store that decodes may find it unreadable.
    if (draft != null) {
      slot.prepare(draft);
    }
    slot.expectWriter();
  }

  /** Stores or removes, and counts. */
  public Outcome commit(Slot<K, V> slot, @Nullable Draft<K, V> draft) {
    V old = slot.value();
    boolean present = old != null;
    if (draft != null) {
      long ttl = ttlOf(draft, old);
      if (present || ttl != 0) {
        if (!slot.store(draft, ttl)) {
          return Outcome.REFUSED;
        }
        if (slot.wasBypassed()) {
          return Outcome.NOTHING;
        }
        if (!draft.loaded()) {
          statistics.countPut();
        }
        return Outcome.CHANGED;
      }
    }
    // Even with nothing there to remove, this overtakes a load and drops an expired entry.
    if (!slot.remove()) {
      return Outcome.REFUSED;
    }
    if (!present || slot.wasBypassed()) {
      return Outcome.NOTHING;
    }
    statistics.countRemoval();
    return Outcome.CHANGED;
  }

  private long ttlOf(Draft<K, V> draft, @Nullable V old) {
    if (draft.hasOwnTtl()) {
      return draft.ownTtl();
    }
    return old == null
        ? expiry.creation(draft.key(), draft.value())
        : expiry.update(draft.key(), old, draft.value());
  }

  /** Tells the listeners of a change, or releases a value that was not stored. */
  public void conclude(Slot<K, V> slot, K key, @Nullable Draft<K, V> draft, Outcome outcome) {
    if (outcome != Outcome.CHANGED) {
      if (draft != null) {
        slot.discard(
            draft.value(),
            outcome == Outcome.NOTHING ? RemovalCause.EXPIRED : RemovalCause.REMOVED);
      }
    } else if (draft == null) {
      listeners.changed(key, slot.value(), null);
    } else {
      listeners.changed(draft.key(), slot.value(), draft.value());
    }
  }
}
