package dev.holdfast.tiers.records;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Copies, in memory, of the records that have lately been read from disk. Each hangs on its entry's
 * slot, and so goes with it. All but {@link #keepUp} is called under the index's lock.
 */
final class Front implements Reclaimer.Fate {
  final Regions regions;
  final Reclaimer reclaimer;

  /** The length of a record that lately found no room, or 0. */
  private volatile int wanted;

  Front(Regions regions, Stripes stripes) {
    this.regions = regions;
    this.reclaimer = new Reclaimer(regions, stripes, Index.FRONT, this);
  }

  @Override
  public @Nullable TierRecord read(Index index, int slot, int code) {
    return read(index, slot, code, /* withValue= */ true);
  }

  @Nullable TierRecord read(Index index, int slot, int code, boolean withValue) {
    int address = index.address(slot, Index.FRONT);
    return address == Index.NOWHERE ? null : regions.read(address, code, withValue);
  }

  void offer(Index index, int slot, TierRecord record) {
    if (record.size() > regions.largestRecord()) {
      return;
    }
    try {
      Place place =
          regions.append(record, record.place().code(), Region.Lane.FRESH, /* moved= */ false);
      if (place == null) {
        wanted = record.size();
      } else {
        index.setAddress(slot, Index.FRONT, place.address());
      }
    } catch (IOException logged) {
      // The disk still has it.
    }
  }

  void mark(Index index, int slot, long deadline, int keyCheck) {
    int address = index.address(slot, Index.FRONT);
    if (address != Index.NOWHERE) {
      regions.mark(address, deadline, keyCheck);
    }
  }

  void drop(Index index, int slot) {
    TierRecord copy = read(index, slot, 0, /* withValue= */ false);
    if (copy != null) {
      regions.kill(copy.place());
      evict(index, slot, 0);
    }
  }

  @Override
  public void moved(Place from) {}

  @Override
  public void evict(Index index, int slot, int code) {
    index.setAddress(slot, Index.FRONT, Index.NOWHERE);
    index.setHits(slot, Index.FRONT, 0);
  }

  void keepUp() {
    int length = wanted;
    if (length == 0) {
      reclaimer.keepUp();
    } else {
      wanted = 0;
      reclaimer.makeRoomFor(length);
    }
  }
}
