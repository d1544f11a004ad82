package dev.holdfast.tiers.records;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A tier's indexes. A <em>cursor</em> runs through all of them in the order of the keys' codes,
 * taken as unsigned.
 */
final class Stripes {
  static final long END = 1L << Integer.SIZE;

  final Index[] all = new Index[1 << (Integer.SIZE - Index.RANK_BITS)];

  /** What is done to a slot, under its index's lock. It may remove the slot. */
  interface Visitor {
    void visit(Index index, int slot, int code);
  }

  Stripes(int columns) {
    Arrays.setAll(all, stripe -> new Index(columns));
  }

  Index of(int code) {
    return all[code >>> Index.RANK_BITS];
  }

  static int codeOf(int stripe, int rank) {
    return stripe << Index.RANK_BITS | rank;
  }

  /**
   * Visits, among about so many slots, the entries that a column has in a region, or in any if that
   * is null. Returns the next cursor.
   */
  long visit(long cursor, int slots, int column, @Nullable Region region, Visitor visitor) {
    int stripe = (int) (cursor >>> Index.RANK_BITS);
    int from = Index.rankOf((int) cursor);
    int id = region == null ? -1 : region.id;
    Index index = all[stripe];
    synchronized (index) {
      int to = index.rankAfter(from, slots);
      int start = index.first(from);
      for (int slot = index.first(to) - 1; slot >= start; slot--) {
        int address = index.address(slot, column);
        if (id < 0 ? address != Index.NOWHERE : address >>> Region.OFFSET_BITS == id) {
          visitor.visit(index, slot, codeOf(stripe, index.rank(slot)));
        }
      }
      return cursor + (to - from);
    }
  }

  long size() {
    long size = 0;
    for (Index index : all) {
      size += index.size;
    }
    return size;
  }

  /** Runs the action under every index's lock. */
  void whileLocked(Runnable action) {
    lockFrom(0, action);
  }

  private void lockFrom(int stripe, Runnable action) {
    if (stripe == all.length) {
      action.run();
    } else {
      synchronized (all[stripe]) {
        lockFrom(stripe + 1, action);
      }
    }
  }
}
