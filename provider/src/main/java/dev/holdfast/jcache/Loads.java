package dev.holdfast.jcache;

import dev.holdfast.Fetched;
import dev.holdfast.Fetcher;
import dev.holdfast.RemovalCause;
import dev.holdfast.core.Core;
import dev.holdfast.core.Draft;
import dev.holdfast.core.Entry;
import dev.holdfast.core.Load;
import dev.holdfast.core.LocalSlot;
import dev.holdfast.core.Log;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one load path, behind read-through, {@code fetch}, refreshes and reservations: join the key's
 * {@link Load}, run the user's code if this caller leads, and answer for everyone.
 */
final class Loads<K, V> {
  private final Parts<K, V> parts;
  private final Core<K, V> core;
  private final Drafts<K, V> drafts;
  private final Writes<K, V> writes;

  Loads(Parts<K, V> parts, Core<K, V> core, Drafts<K, V> drafts, Writes<K, V> writes) {
    this.parts = parts;
    this.core = core;
    this.drafts = drafts;
    this.writes = writes;
  }

  /** Returns the entry of a key that was just missed, pinned if asked, or null if there is none. */
  @Nullable Entry<K, V> load(K key, Fetcher<? super K, ? extends V> fetcher, boolean pin) {
    Load.Share<K, V> share = join(key, pin, false);
    while (share == null) {
      Entry<K, V> entry = lookAgain(key, pin);
      if (entry != null) {
        return entry;
      }
      share = join(key, pin, false);
    }
    Load<K, V> load = share.load();
    try {
      if (share.leads()) {
        run(load, fetcher);
      }
      load.await();
      return resultOf(load, pin);
    } finally {
      if (pin) {
        load.leave();
      }
    }
  }

  Load.@Nullable Share<K, V> join(K key, boolean pin, boolean evenIfPresent) {
    parts.workers.awaitRoom(parts);
    return core.join(drafts.keyToStore(key), pin, evenIfPresent);
  }

  /** After {@link #join} has declined, lets the key's writer finish and reads once more. */
  @Nullable Entry<K, V> lookAgain(K key, boolean pin) {
    core.awaitKey(key);
    return pin ? core.pin(key) : core.read(key);
  }

  /** Returns what an ended load has for one caller, or throws its failure. */
  @Nullable Entry<K, V> resultOf(Load<K, V> load, boolean pin) {
    Entry<K, V> entry = load.result();
    Throwable failure = load.failure();
    if (entry == null && failure != null) {
      throw parts.loadFailure(failure);
    }
    if (entry != null && pin) {
      load.pinResult();
    }
    return entry;
  }

  /** If this reader is the one to refresh the entry, has a worker run the load. */
  void refreshIfDue(Entry<K, V> entry, Consumer<Load<K, V>> runner) {
    if (!core.takeRefresh(entry) || !parts.workers.hasRoomToSpare()) {
      return;
    }
    Load<K, V> load = core.beginRefresh(entry);
    if (load != null) {
      parts.workers.execute(
          () -> {
            if (!load.isDone()) {
              load.runsHere(true);
              runner.accept(load);
            }
          });
    }
  }

  /** Runs the fetcher and answers the load. It throws only what a synchronous listener does. */
  void run(Load<K, V> load, Fetcher<? super K, ? extends V> fetcher) {
    Fetched<? extends V> fetched;
    try {
      fetched = parts.timeLoad(() -> fetcher.fetch(parts.copies.of(load.key())));
    } catch (Throwable e) {
      fail(load, e);
      return;
    }
    answer(load, fetched);
  }

  void fail(Load<K, V> load, Throwable cause) {
    if (load.beginAnswer()) {
      end(load, cause, cause instanceof Exception);
    }
  }

  /** Ends a load with a failure, and logs it if no caller may get to hear of it. */
  private void end(Load<K, V> load, Throwable cause, boolean serveStale) {
    load.fail(cause, serveStale);
    Entry<K, V> standIn = load.result();
    if (load.isRefresh()) {
      Log.warn(parts.name, "a refresh failed, so the old value serves until it expires", cause);
    } else if (standIn != null && !core.isLive(standIn)) {
      Log.warn(parts.name, "a load failed, so the old value goes on serving", cause);
    }
  }

  /** Stores what was fetched, unless the load has been overtaken, and hands it to the waiters. */
  void answer(Load<K, V> load, @Nullable Fetched<? extends V> fetched) {
    Batch batch = new Batch();
    answer(load, fetched, batch);
    batch.finish();
  }

  /** Like the above, leaving events and the wake-up to the batch. It does not throw. */
  void answer(Load<K, V> load, @Nullable Fetched<? extends V> fetched, Batch batch) {
    boolean inTime = load.beginAnswer();
    V value = null;
    try {
      value = fetched == null ? null : drafts.valueToStore(fetched.value());
      if (inTime) {
        Entry<K, V> result = settle(load, fetched, value, batch);
        batch.afterwards(() -> load.succeed(result));
      } else if (value != null) {
        core.unpin(load.unstored(value, RemovalCause.CLOSED));
      }
    } catch (Throwable e) {
      V unstored = value;
      if (inTime) {
        batch.afterwards(() -> end(load, e, false));
      }
      if (unstored != null) {
        batch.afterwards(() -> core.unpin(load.unstored(unstored, RemovalCause.REMOVED)));
      }
    }
  }

  /** Stores the value or removes an outdated entry, and returns the waiters' pinned entry. */
  private @Nullable Entry<K, V> settle(
      Load<K, V> load, @Nullable Fetched<? extends V> fetched, @Nullable V value, Batch batch) {
    Draft<K, V> draft =
        fetched == null || value == null || !fetched.isCached()
            ? null
            : drafts.weighed(load.key(), value, fetched.options(), true);
    RemovalCause cause = RemovalCause.REMOVED;
    LocalSlot<K, V> slot = draft != null || load.outdatesEntry() ? claim(load, batch) : null;
    if (slot != null) {
      Writes.Outcome outcome = commit(slot, load.key(), draft, batch);
      if (draft != null && outcome == Writes.Outcome.CHANGED) {
        return slot.pinStored();
      } else if (draft != null && outcome == Writes.Outcome.NOTHING) {
        cause = RemovalCause.EXPIRED;
      }
    }
    return value == null
        ? null
        : load.unstored(value, core.isClosed() ? RemovalCause.CLOSED : cause);
  }

  private @Nullable LocalSlot<K, V> claim(Load<K, V> load, Batch batch) {
    if (load.isKeyClaimed()) {
      batch.flush(); // Hold no claim while waiting for one.
    }
    load.runsHere(true);
    return load.claim();
  }

  private Writes.Outcome commit(
      LocalSlot<K, V> slot, K key, @Nullable Draft<K, V> draft, Batch batch) {
    Writes.Outcome outcome = Writes.Outcome.REFUSED;
    try {
      outcome = writes.commit(slot, draft);
      return outcome;
    } finally {
      boolean changed = outcome == Writes.Outcome.CHANGED;
      batch.add(
          slot,
          () -> {
            if (changed) {
              writes.conclude(slot, key, draft, Writes.Outcome.CHANGED);
            }
          });
    }
  }
}
