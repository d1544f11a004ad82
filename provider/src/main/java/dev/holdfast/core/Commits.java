package dev.holdfast.core;

import dev.holdfast.RemovalCause;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.runtime.Counter;
import dev.holdfast.runtime.Counters;
import dev.holdfast.runtime.Lifetime;
import java.lang.invoke.VarHandle;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The two ways in which a write changes a key: in place, or under the segment lock. */
final class Commits<K, V> {
  enum Result {
    DONE,
    /** The key is no longer as the writer found it, or its loaded value has been overtaken. */
    STALE,
    /** The writer has no claim, and somebody else has or wants one. */
    CLAIMED
  }

  private final Lifetime lifetime;
  private final Segments<K, V> segments;
  private final Budget budget;
  private final Evictor<K, V> evictor;
  private final Releases<K, V> releases;
  private final Counters counters;

  Commits(
      Lifetime lifetime,
      Segments<K, V> segments,
      Budget budget,
      Evictor<K, V> evictor,
      Releases<K, V> releases,
      Counters counters) {
    this.lifetime = lifetime;
    this.segments = segments;
    this.budget = budget;
    this.evictor = evictor;
    this.releases = releases;
    this.counters = counters;
  }

  /**
   * The usual update, with no lock and no new entry. It fails if the weight would change, there is
   * a value to release, or the entry is {@linkplain Entry#overwrite not as it was or in use}.
   */
  boolean overwrite(Entry<K, V> live, V old, V value, long weight, long deadline, int ownPins) {
    return live.weight() == weight
        && (old == value || !releases.areExpected())
        && live.overwrite(old, value, deadline, ownPins);
  }

  /** Adds an entry for a key that an unclaimed write found absent. */
  Result insert(Entry<K, V> fresh) {
    return commit(fresh.key, fresh.hash, null, null, fresh, null, false, Segment.AT_ONCE);
  }

  /**
   * Puts {@code fresh}, or nothing, in the place of what the writer found, and overtakes any load
   * of the key. Unless the result is {@link Result#DONE}, nothing has changed.
   */
  Result commit(
      K key,
      int hash,
      @Nullable Entry<K, V> found,
      @Nullable V foundValue,
      @Nullable Entry<K, V> fresh,
      @Nullable Claim<K, V> claim,
      boolean loaded,
      Executor choreRunner) {
    Segment<K, V> segment = segments.lock(hash);
    try {
      if (claim != null) {
        segment.file(claim); // A light claim is only found through the entry that is about to go.
      } else if (segment.claimOn(key, hash) != null) {
        return Result.CLAIMED;
      }
      if (claim == null
          ? hasChanged(segment, key, hash, found, foundValue)
          : loaded && claim.overtaken) {
        return Result.STALE;
      }
      Load<K, V> load = segment.loadOn(key, hash);
      if (load != null) {
        load.checkNotMine();
        segment.inFlight().overtake(load);
      }
      if (found != null && !found.isRetired()) {
        swap(segment, found, fresh, claim == null ? 0 : 1);
      } else if (fresh != null) {
        add(segment, fresh, found != null && !found.hasLapsed());
      }
      if (fresh == null) {
        segments.forecast.removed(hash);
      } else if (found == null) {
        segments.forecast.wrote(fresh);
      }
      VarHandle.fullFence(); // The change is visible before this thread's next read.
      return Result.DONE;
    } finally {
      segment.unlock(choreRunner);
    }
  }

  /** If it has not, it stays so while the lock is held. */
  private boolean hasChanged(
      Segment<K, V> segment, K key, int hash, @Nullable Entry<K, V> found, @Nullable V foundValue) {
    if (found == null) {
      return segment.find(key, hash) != null;
    }
    found.seal();
    return found.isRetired() || found.value() != foundValue;
  }

  /** A claimed write that saw a value which has been cleared since counts as having come first. */
  private void add(Segment<K, V> segment, Entry<K, V> fresh, boolean cleared) {
    RemovalCause refusal = cleared && !lifetime.isClosed() ? RemovalCause.CLEARED : refusal(fresh);
    if (refusal == null) {
      evictor.makeRoom(segment, fresh.weight());
      segment.add(fresh);
    } else {
      refuse(segment, fresh, refusal);
    }
  }

  private void swap(
      Segment<K, V> segment, Entry<K, V> old, @Nullable Entry<K, V> fresh, int ownPins) {
    RemovalCause refusal = fresh == null ? null : refusal(fresh);
    if (fresh != null && refusal == null) {
      segment.replace(old, fresh);
    } else {
      segment.remove(old);
    }
    releases.retire(
        segment, old, fresh == null ? RemovalCause.REMOVED : RemovalCause.REPLACED, fresh, ownPins);
    if (fresh != null && refusal != null) {
      refuse(segment, fresh, refusal);
    }
  }

  private @Nullable RemovalCause refusal(Entry<K, V> fresh) {
    if (lifetime.isClosed()) {
      return RemovalCause.CLOSED;
    }
    return budget.admits(fresh.weight()) ? null : RemovalCause.EVICTED;
  }

  private void refuse(Segment<K, V> segment, Entry<K, V> fresh, RemovalCause cause) {
    if (cause == RemovalCause.EVICTED) {
      counters.count(Counter.EVICTIONS);
    }
    releases.retire(segment, fresh, cause);
  }

  /** Removes everything, and overtakes the loads in flight. */
  void clear(RemovalCause cause) {
    segments.forEachLocked(
        segment -> {
          segment.fileAll();
          if (segment.inFlight != null) {
            segment.inFlight.overtakeAll();
          }
          segment.clear(entry -> releases.retire(segment, entry, cause));
          VarHandle.fullFence();
        });
    segments.forecast.cleared();
  }
}
