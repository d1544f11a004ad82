package dev.holdfast.jcache.local;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Fetched;
import dev.holdfast.RemovalCause;
import dev.holdfast.core.Load;
import dev.holdfast.core.LocalSlot;
import dev.holdfast.core.Pins;
import dev.holdfast.core.Seat;
import dev.holdfast.core.entry.Deadlines;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.jcache.Batch;
import dev.holdfast.jcache.Drafts;
import dev.holdfast.jcache.LoaderCalls;
import dev.holdfast.jcache.Writes;
import dev.holdfast.runtime.Interrupts;
import dev.holdfast.runtime.Lifetime;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
import org.jspecify.annotations.Nullable;

/**
 * Ends loads: stores what was fetched unless the load has been overtaken, and tells the waiters.
 */
final class Answers<K, V> {
  private final Lifetime lifetime;
  private final Drafts<K, V> drafts;
  private final Writes<K, V> writes;
  private final Pins<K, V> pins;
  private final Deadlines deadlines;
  private final LoaderCalls calls;

  /** Null if the entries are in the core itself. */
  private final RemoteLoads.@Nullable Entries<K, V> remote;

  Answers(
      Lifetime lifetime,
      Drafts<K, V> drafts,
      Writes<K, V> writes,
      Pins<K, V> pins,
      Deadlines deadlines,
      LoaderCalls calls,
      RemoteLoads.@Nullable Entries<K, V> remote) {
    this.lifetime = lifetime;
    this.drafts = drafts;
    this.writes = writes;
    this.pins = pins;
    this.deadlines = deadlines;
    this.calls = calls;
    this.remote = remote;
  }

  /**
   * Ends a new load if its key has been stored since it was missed, which the core cannot see of
   * entries that it does not hold. Any later write overtakes the load.
   */
  Seat<K, V> lookAgain(Seat<K, V> seat) {
    if (remote != null && seat.leads() && seat.want != Seat.Want.RELOAD) {
      Load<K, V> load = seat.load();
      try {
        V present = remote.peek(load.key);
        if (present != null && begin(load)) {
          seat.stepDown();
          load.succeed(load.unstored(present, RemovalCause.REMOVED));
        }
      } catch (RuntimeException | Error e) {
        failHere(load, e);
        throw e;
      }
    }
    return seat;
  }

  /** Copies and weighs what was fetched. The answer must then be given. It does not throw. */
  Answer of(Load<K, V> load, @Nullable Fetched<? extends V> fetched) {
    return new Found(load, fetched);
  }

  Answer failure(Load<K, V> load, Throwable cause) {
    return (batch, wait) -> {
      batch.afterwards(() -> fail(load, cause));
      return true;
    };
  }

  void fail(Load<K, V> load, Throwable cause) {
    if (begin(load)) {
      end(load, cause, cause instanceof Exception ? Load.Failure.OF_SOURCE : Load.Failure.FINAL);
    }
  }

  /** Like {@link #fail}, for what was thrown on this thread. Its interrupt is its own affair. */
  void failHere(Load<K, V> load, Throwable cause) {
    if (!Interrupts.caused(cause)) {
      fail(load, cause);
    } else if (begin(load)) {
      end(load, cause, Load.Failure.INTERRUPTED);
    }
  }

  /**
   * If closing has got there first, the end comes from its thread, and this one may wait for it.
   */
  private boolean begin(Load<K, V> load) {
    boolean first = load.beginAnswer();
    if (!first && lifetime.isClosed()) {
      load.runsHere(false);
    }
    return first;
  }

  /** Ends a load with a failure, and logs it if no caller may get to hear of it. */
  private void end(Load<K, V> load, Throwable cause, Load.Failure kind) {
    load.fail(cause, kind);
    Entry<K, V> standIn = load.result();
    if (load.isRefresh()) {
      calls.warn("a refresh failed, so the old value serves until it expires", cause);
    } else if (standIn != null && !deadlines.isLive(standIn)) {
      calls.warn("a load failed, so the old value goes on serving", cause);
    }
  }

  /** A value, or the news that there is none. */
  private final class Found implements Answer {
    private final Load<K, V> load;

    /** False if closing the cache has ended the load already. */
    private final boolean inTime;

    /** The cache's own copy. */
    private @Nullable V value;

    /** Null unless the value is to be stored. */
    private @Nullable Draft<K, V> draft;

    private @Nullable Throwable failure;

    Found(Load<K, V> load, @Nullable Fetched<? extends V> fetched) {
      this.load = load;
      this.inTime = begin(load);
      try {
        if (fetched != null) {
          V copy = drafts.valueToStore(fetched.value());
          value = copy;
          if (inTime && fetched.isCached()) {
            draft = drafts.weighed(load.key, copy, fetched.options(), /* loaded= */ true);
          }
        }
      } catch (Throwable e) {
        failure = e;
      }
    }

    @Override
    public boolean addTo(Batch batch, boolean wait) {
      if (inTime && failure == null) {
        try {
          return store(batch, wait);
        } catch (Throwable e) {
          failure = e;
        }
      }
      batch.afterwards(this::giveUp);
      return true;
    }

    private void giveUp() {
      // Before the end, which lets go of the prior value, since this may be that very instance.
      Entry<K, V> unstored = unstored(RemovalCause.REMOVED);
      try {
        if (inTime) {
          end(load, requireNonNull(failure), Load.Failure.FINAL);
        }
      } finally {
        pins.drop(unstored);
      }
    }

    private boolean store(Batch batch, boolean wait) {
      LocalSlot<K, V> slot = null;
      if ((draft != null || outdatesEntry()) && !load.isOvertaken()) {
        if (wait) {
          load.runsHere(true);
          slot = load.claim();
        } else {
          slot = load.tryClaim();
          if (slot == null && !load.isOvertaken()) {
            return false;
          }
          load.runsHere(true);
        }
      }
      Entry<K, V> result = slot == null ? unstored(RemovalCause.REMOVED) : commit(slot, batch);
      batch.afterwards(() -> load.succeed(result));
      return true;
    }

    private boolean outdatesEntry() {
      return remote == null ? load.outdatesEntry() : remote.peek(load.key) == null;
    }

    /** Stores the value or removes an outdated entry, and returns the waiters' pinned entry. */
    private @Nullable Entry<K, V> commit(LocalSlot<K, V> claim, Batch batch) {
      Slot<K, V> slot = remote == null ? claim : remote.slotUnder(claim, load.key);
      Writes.Outcome outcome = Writes.Outcome.REFUSED;
      try {
        outcome = writes.commit(slot, draft);
      } finally {
        batch.add(
            slot,
            outcome == Writes.Outcome.CHANGED
                ? () -> writes.conclude(slot, load.key, draft, Writes.Outcome.CHANGED)
                : null);
      }
      if (draft != null && outcome == Writes.Outcome.CHANGED && remote == null) {
        return claim.pinStored();
      }
      boolean expiredOnArrival = draft != null && outcome == Writes.Outcome.NOTHING;
      return unstored(expiredOnArrival ? RemovalCause.EXPIRED : RemovalCause.REMOVED);
    }

    private @Nullable Entry<K, V> unstored(RemovalCause cause) {
      return value == null
          ? null
          : load.unstored(value, lifetime.isClosed() ? RemovalCause.CLOSED : cause);
    }
  }
}
