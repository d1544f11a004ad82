package dev.holdfast.tiers.records;

import java.io.IOException;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Wins back room in one medium, a {@link Drain} at a time. It goes by the indexes and not by the
 * region, so evicting reads nothing, and a damaged region is drained like any other.
 *
 * <p>Each write takes a small step while room is short, so writers seldom have to wait. A region
 * that outlives the process is walked twice, and retired in between: an evicted record is not
 * marked dead, and must not be there to come back once its key has been written again.
 */
final class Reclaimer {
  private static final int SLOTS_PER_STEP = 2048;

  /** What becomes of entries, under their index's lock. */
  interface Fate {
    /**
     * Returns the slot's record in this medium; null, if it is unreadable, means that it has gone.
     */
    @Nullable TierRecord read(Index index, int slot, int code);

    void moved(Place from);

    void evict(Index index, int slot, int code);
  }

  /** Guards the drain, and is taken before any index's. */
  private final ReentrantLock lock = new ReentrantLock();

  private final Regions regions;
  private final Stripes stripes;
  private final int column;
  private final Fate fate;
  private @Nullable Drain drain;
  private boolean lastWasInVain;

  Reclaimer(Regions regions, Stripes stripes, int column, Fate fate) {
    this.regions = regions;
    this.stripes = stripes;
    this.column = column;
    this.fate = fate;
  }

  /** Takes a step if room is short, unless another thread is doing so. */
  void keepUp() {
    if (regions.needsReclaiming() && lock.tryLock()) {
      try {
        var unused = regions.needsReclaiming() && step();
      } finally {
        lock.unlock();
      }
    }
  }

  /** Returns false if a record of that length would not fit even then. */
  boolean makeRoomFor(int length) {
    return stepUntil(() -> regions.hasRoomFor(length));
  }

  void fitSize() {
    stepUntil(regions::isWithinSize);
  }

  private boolean stepUntil(BooleanSupplier done) {
    lock.lock();
    try {
      while (!done.getAsBoolean()) {
        if (!step()) {
          return false;
        }
      }
      return true;
    } finally {
      lock.unlock();
    }
  }

  /** Runs an action that does away with every region, and so with any drain. */
  void instead(Runnable action) {
    lock.lock();
    try {
      action.run();
      drain = null;
    } finally {
      lock.unlock();
    }
  }

  private boolean step() {
    Drain current = drain != null ? drain : regions.nextDrain(lastWasInVain);
    if (current == null) {
      return false;
    }
    drain = current;
    current.cursor =
        stripes.visit(
            current.cursor,
            SLOTS_PER_STEP,
            column,
            current.region,
            (index, slot, code) -> visit(current, index, slot, code));
    if (current.cursor == Stripes.END) {
      endWalk(current);
    }
    return true;
  }

  private void endWalk(Drain done) {
    if (done.spared) {
      regions.spare(done.region);
    } else if (done.evicts || !done.leftSome) {
      regions.free(done.region);
    } else {
      done.region.retire();
      done.evicts = true;
      done.allowance = 0;
      done.cursor = 0;
      return;
    }
    lastWasInVain = done.wasInVain();
    drain = null;
  }

  private void visit(Drain current, Index index, int slot, int code) {
    int hits = index.hits(slot, column);
    if (hits >= current.hitsToMove && current.allowance > 0) {
      index.setHits(slot, column, current.hitsToMove == 0 ? hits : hits - 1);
      if (save(current, index, slot, code)) {
        return;
      }
    }
    if (current.evicts) {
      fate.evict(index, slot, code);
    } else {
      current.leftSome = true;
    }
  }

  /** Returns false if the entry is still there, and has to go. */
  private boolean save(Drain current, Index index, int slot, int code) {
    if (current.region.single) {
      current.region.hits = index.hits(slot, column);
      current.spared = current.allowance >= current.region.capacity && !current.region.lost;
      return current.spared;
    }
    TierRecord record = fate.read(index, slot, code);
    if (record == null) {
      return true;
    }
    try {
      Place place = regions.append(record, code, current.destination, /* moved= */ true);
      if (place == null) {
        return false;
      }
      index.setAddress(slot, column, place.address());
      place.region().hits += index.hits(slot, column);
      regions.kill(record.place());
      fate.moved(record.place());
      current.allowance -= place.size();
      current.moved += place.region().padded(place.size());
      return true;
    } catch (IOException logged) {
      current.allowance = 0;
      return false;
    }
  }
}
