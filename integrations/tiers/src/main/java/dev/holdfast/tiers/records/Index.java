package dev.holdfast.tiers.records;

import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * Where the records of one stripe are, in one array, and guarded by its own monitor.
 *
 * <p>The top bits of a key's code choose the stripe, and the others are its <em>rank</em>. Slots
 * are probed linearly and kept in order of rank. So a search ends early even when the array is
 * nearly full, and a walk can stop at a rank and carry on there whatever has moved meanwhile. A
 * walk that removes goes backwards through its slots, since a removal shifts the later ones.
 *
 * <p>A slot is three numbers: the rank with a count of hits for each column, the tick at which the
 * entry is due to expire, and its address. A fourth is the address of its copy in a front tier.
 */
final class Index {
  static final int RANK_BITS = 28;
  static final int RANKS = 1 << RANK_BITS;

  // The columns of addresses.
  static final int MAIN = 0;
  static final int FRONT = 1;

  static final int NOWHERE = 0;
  static final int MOST_HITS = 3;

  private static final int HIT_BITS = 2;
  private static final int DUE = 1;
  private static final int ADDRESSES = 2;

  /** With the {@link History}, that keeps an entry under 24 bytes. */
  private static final double MOST_BYTES = 21.2;

  private static final int FEWEST_SLOTS = 8;
  private static final int SLOTS_PER_RANGE = 256;

  /** So many entries fit even if other tiers have spent the {@link IndexHeap}. */
  private static final int ALWAYS_ALLOWED = 1024;

  private static final int CANDIDATES = 8;

  final History history = new History();

  private final int width;

  // Shares of the homes that are in use.
  private final double emptiest;
  private final double afterResizing;
  private final double fullest;

  private Ints slots = new Ints(0);

  /** The slots that are some rank's home. Those after them take what overflows the last. */
  private int homes;

  /** For equal ranges of ranks, a tick before which none of their entries is due. */
  private int[] earliest = {TierClock.NO_TICK};

  /** Also read without the lock, as a hint. */
  int size;

  Index(int columns) {
    this.width = ADDRESSES + columns;
    this.emptiest = width * Integer.BYTES / MOST_BYTES;
    this.afterResizing = emptiest + 0.03;
    this.fullest = (1 + emptiest) / 2;
  }

  static int rankOf(int code) {
    return code & (RANKS - 1);
  }

  /** Returns the slot at which the entries of this rank and later ones begin. */
  int first(int rank) {
    int slot = home(rank);
    while (isUsed(slot) && rank(slot) < rank) {
      slot++;
    }
    return slot;
  }

  boolean has(int slot, int rank) {
    return isUsed(slot) && rank(slot) == rank;
  }

  /** Returns the slot of the entry at that address, or -1. */
  int find(int rank, int address) {
    for (int slot = first(rank); has(slot, rank); slot++) {
      if (address(slot, MAIN) == address) {
        return slot;
      }
    }
    return -1;
  }

  /** Returns the rank that ends about so many slots after the given one. */
  int rankAfter(int rank, int slotCount) {
    return (int) Math.min(RANKS, rank + 1 + (long) slotCount * RANKS / Math.max(1, homes));
  }

  boolean isUsed(int slot) {
    return slot * width < slots.length() && address(slot, MAIN) != NOWHERE;
  }

  int rank(int slot) {
    return slots.get(slot * width) >>> (Integer.SIZE - RANK_BITS);
  }

  int address(int slot, int column) {
    return slots.get(slot * width + ADDRESSES + column);
  }

  void setAddress(int slot, int column, int address) {
    slots.set(slot * width + ADDRESSES + column, address);
  }

  int hits(int slot, int column) {
    return (slots.get(slot * width) >>> (HIT_BITS * column)) & MOST_HITS;
  }

  void setHits(int slot, int column, int hits) {
    int more = (hits - hits(slot, column)) << (HIT_BITS * column);
    slots.set(slot * width, slots.get(slot * width) + more);
  }

  int due(int slot) {
    return slots.get(slot * width + DUE);
  }

  void setDue(int slot, int tick) {
    slots.set(slot * width + DUE, tick);
    int range = rank(slot) / ranksPerRange();
    earliest[range] = Math.min(earliest[range], tick);
  }

  /** Returns whether an entry has to go before another is added, for want of heap. */
  boolean isFull() {
    return size >= homes * fullest && size >= ALWAYS_ALLOWED && IndexHeap.isSpent();
  }

  /** Returns the slot with the fewest hits among the first few entries from the rank on. */
  int coldestFrom(int rank) {
    int coldest = -1;
    for (int slot = first(rank), seen = 0; seen < CANDIDATES; slot++) {
      slot %= slots.length() / width;
      if (isUsed(slot)) {
        coldest = coldest < 0 || hits(slot, MAIN) < hits(coldest, MAIN) ? slot : coldest;
        seen++;
      }
    }
    return coldest;
  }

  /** Adds an entry that is never due, and returns its slot. */
  int add(int rank, int address) {
    if (size >= homes * fullest) {
      resize();
    }
    int slot = first(rank);
    int free = slot;
    while (isUsed(free)) {
      free++;
    }
    int lengthBefore = slots.length();
    makeRoomFor(free, slots);
    IndexHeap.exchange(lengthBefore, slots.length());
    slots.copy(slot * width, slots, (slot + 1) * width, (free - slot) * width);
    wipe(slot);
    slots.set(slot * width, rank << (Integer.SIZE - RANK_BITS));
    slots.set(slot * width + DUE, TierClock.NO_TICK);
    setAddress(slot, MAIN, address);
    size++;
    return slot;
  }

  void remove(int slot) {
    int end = slot + 1;
    while (isUsed(end) && home(rank(end)) < end) {
      end++;
    }
    slots.copy((slot + 1) * width, slots, slot * width, (end - slot - 1) * width);
    wipe(end - 1);
    size--;
  }

  /** Gives back what removals have left unused. It moves every slot. */
  void shrink() {
    if (homes > 2 * FEWEST_SLOTS && size < homes * emptiest) {
      resize();
    }
  }

  void clear() {
    setSlots(new Ints(0));
    homes = 0;
    size = 0;
    earliest = new int[] {TierClock.NO_TICK};
    history.clear();
  }

  /**
   * Passes on the slots of one range that are due, last first; the receiver may remove each.
   *
   * @return the tick at which there may be more
   */
  int visitDue(int now, IntConsumer receiver) {
    int next = TierClock.NO_TICK;
    for (int range = 0; range < earliest.length; range++) {
      if (earliest[range] <= now) {
        visitDue(range, now, receiver);
        return now;
      }
      next = Math.min(next, earliest[range]);
    }
    return next;
  }

  private void visitDue(int range, int now, IntConsumer receiver) {
    earliest[range] = TierClock.NO_TICK;
    int start = first(range * ranksPerRange());
    for (int slot = first((range + 1) * ranksPerRange()) - 1; slot >= start; slot--) {
      if (isUsed(slot) && due(slot) <= now) {
        setDue(slot, now + 1); // In case it is still there by then.
        receiver.accept(slot);
      } else if (isUsed(slot)) {
        setDue(slot, due(slot));
      }
    }
  }

  private void resize() {
    int newHomes = Math.max(FEWEST_SLOTS, (int) ((size + 1) / afterResizing));
    Ints fresh = new Ints((newHomes + FEWEST_SLOTS) * width);
    int[] ranges = new int[Integer.highestOneBit(1 + newHomes / SLOTS_PER_RANGE)];
    Arrays.fill(ranges, TierClock.NO_TICK);
    int next = 0;
    for (int slot = 0; slot * width < slots.length(); slot++) {
      if (isUsed(slot)) {
        next = Math.max(next, scale(rank(slot), newHomes));
        makeRoomFor(next, fresh);
        slots.copy(slot * width, fresh, next++ * width, width);
        int range = scale(rank(slot), ranges.length);
        ranges[range] = Math.min(ranges[range], due(slot));
      }
    }
    setSlots(fresh);
    homes = newHomes;
    earliest = ranges;
  }

  private void setSlots(Ints fresh) {
    IndexHeap.exchange(slots.length(), fresh.length());
    slots = fresh;
  }

  private void makeRoomFor(int slot, Ints array) {
    if (slot * width >= array.length()) {
      array.extendTo((slot + FEWEST_SLOTS) * width);
    }
  }

  private void wipe(int slot) {
    for (int field = 0; field < width; field++) {
      slots.set(slot * width + field, 0);
    }
  }

  private int home(int rank) {
    return scale(rank, homes);
  }

  private int ranksPerRange() {
    return RANKS >>> Integer.numberOfTrailingZeros(earliest.length);
  }

  static int scale(int rank, int length) {
    return (int) (((long) rank * length) >>> RANK_BITS);
  }
}
