package dev.holdfast.tiers.records;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads and removes the entry in a slot, in both media. All is called under its index's lock. */
final class Slots implements Reclaimer.Fate {
  private final Regions main;
  private final @Nullable Front front;
  private final Tier.Observer observer;

  Slots(Regions main, @Nullable Front front, Tier.Observer observer) {
    this.main = main;
    this.front = front;
    this.observer = observer;
  }

  @Override
  public @Nullable TierRecord read(Index index, int slot, int code) {
    return read(index, slot, code, Tier.Look.WHOLE);
  }

  /**
   * Returns the record, with its place in the main medium, or removes the slot if it is unreadable.
   */
  @Nullable TierRecord read(Index index, int slot, int code, Tier.Look look) {
    boolean withValue = look != Tier.Look.KEY;
    int address = index.address(slot, Index.MAIN);
    TierRecord record = front == null ? null : front.read(index, slot, code, withValue);
    if (record != null) {
      record.place = Regions.placeOf(main.at(address), address, record, code);
    } else {
      record = main.read(address, code, withValue);
    }
    if (record == null) {
      remove(index, slot, code);
    } else if (look == Tier.Look.HIT) {
      countHit(index, slot);
      if (front != null && index.address(slot, Index.FRONT) == Index.NOWHERE) {
        front.offer(index, slot, record);
      }
    }
    return record;
  }

  /** Adds the record, without its value, unless it is unreadable. */
  void collectKey(Index index, int slot, int code, List<TierRecord> records) {
    TierRecord record = read(index, slot, code, Tier.Look.KEY);
    if (record != null) {
      records.add(record);
    }
  }

  void countHit(Index index, int slot) {
    countHit(index, slot, Index.MAIN, main);
    if (front != null && index.address(slot, Index.FRONT) != Index.NOWHERE) {
      countHit(index, slot, Index.FRONT, front.regions);
    }
  }

  private static void countHit(Index index, int slot, int column, Regions regions) {
    int hits = index.hits(slot, column);
    if (hits < Index.MOST_HITS) {
      index.setHits(slot, column, hits + 1);
      regions.at(index.address(slot, column)).hits++;
    }
  }

  /** A copy on the heap knows its entry by its place, and reading it anew counts its hits anew. */
  @Override
  public void moved(Place from) {
    observer.changed(from.code());
  }

  @Override
  public void evict(Index index, int slot, int code) {
    TierRecord record =
        observer.wantsEvicted()
            ? main.read(index.address(slot, Index.MAIN), code, /* withValue= */ true)
            : null;
    index.history.add(index.rank(slot), index.size);
    remove(index, slot, code);
    observer.evicted(record);
  }

  /** Evicts a cold entry from near the code's place. Its region stays, so it is marked dead. */
  void evictNear(Index index, int code) {
    int slot = index.coldestFrom(Index.rankOf(code));
    int codeThere = Stripes.codeOf(code >>> Index.RANK_BITS, index.rank(slot));
    TierRecord record = read(index, slot, codeThere, Tier.Look.KEY);
    if (record != null) {
      evict(index, slot, codeThere);
      main.kill(record.place());
    }
  }

  void remove(Index index, int slot, int code) {
    dropCopies(index, slot, code);
    index.remove(slot);
  }

  void dropCopies(Index index, int slot, int code) {
    observer.changed(code);
    if (front != null) {
      front.drop(index, slot);
    }
  }
}
