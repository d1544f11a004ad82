package dev.holdfast;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A bounded {@code long} to {@code long} cache for paths that may not allocate. It stands alone,
 * with no cache manager, expiry or listeners, and takes all its memory when it is made.
 *
 * <pre>{@code
 * LongCache offsets = new LongCache(100_000);
 * offsets.put(recordId, offset);
 * long found = offsets.get(recordId, -1);
 * }</pre>
 *
 * <p>Each key belongs to one <em>fold</em> of up to seven entries. A new key that finds its fold
 * full evicts the fold's least-hit entry, even if other folds have room.
 *
 * <p>Every key and value is allowed, 0 too. The cache is thread-safe, and each operation on one key
 * is atomic. Reads take no lock and never wait for a writer; a writer locks one fold.
 */
public final class LongCache {

  /*
   * A fold is two cache lines of the table:
   *
   *   tags  | key 0   | ... | key 6      tags:  a byte a slot; 0 if free, else 7 bits of hash
   *   state | value 0 | ... | value 6    state: version (35 bits), lock (1), hits (7 x 4)
   *
   * A slot changes keys in this order: tag cleared, version raised, key and value written, tag set.
   * A reader reads the state, the tags, a key, its value, and the state again. If it began after the
   * version rose, the tags hide the slot until it is whole. If it began before and saw any of the
   * new pair, it also sees the new version, and starts over. So it retries only because a writer got
   * ahead, and never looks at the lock. A new value for the same key is one store, and no version.
   *
   * Readers count a hit with one compare-and-set that may fail, and only in an unlocked state, so
   * the lock's holder owns the whole word. Counts saturate: reading a hot key writes nothing.
   */

  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

  private static final int MAX_CAPACITY = 1 << 29;
  private static final int SLOTS = 7;

  // Offsets within a fold, in words.
  private static final int TAGS = 0;
  private static final int KEYS = 1;
  private static final int STATE = 8;
  private static final int VALUES = 9;
  private static final int FOLD_WORDS = 16;

  /** With the array's header this fills a line, which aligns the folds if the array is aligned. */
  private static final int PADDING = 6;

  private static final long TAG_LOW_BITS = 0x01_0101_0101_0101L;
  private static final long TAG_HIGH_BITS = TAG_LOW_BITS << 7;

  private static final int HIT_BITS = 4;
  private static final long MAX_HITS = (1 << HIT_BITS) - 1;
  private static final long ALL_HITS = (1 << (SLOTS * HIT_BITS)) - 1;
  private static final long HALVED_HITS = 0x777_7777;
  private static final long LOCKED = ALL_HITS + 1;
  private static final int VERSION_SHIFT = SLOTS * HIT_BITS + 1;

  /** A fold halves its counts each time this many entries have left it, so old hits fade. */
  private static final int AGING_PERIOD = 16;

  private static final int SPINS_BEFORE_YIELD = 64;

  private final long[] table;
  private final int capacity;
  private final int folds;
  private final @Nullable LongToIntFunction foldFunction;
  private final AtomicInteger size = new AtomicInteger();

  /**
   * Makes a cache that spreads keys over its folds by a hash of all their bits.
   *
   * @param capacity the most entries it holds, from 1 to 2<sup>29</sup>
   * @throws IllegalArgumentException if the capacity is out of range
   */
  public LongCache(int capacity) {
    this(null, capacity);
  }

  /**
   * Makes a cache that places keys by the given function. For consecutive ids, {@code key -> (int)
   * key} fills every fold evenly.
   *
   * @param capacity the most entries it holds, from 1 to 2<sup>29</sup>
   * @param foldFunction gives a key's fold, always the same for one key. Any result is allowed: it
   *     is taken modulo the number of folds, which is a seventh of the capacity, rounded up
   * @throws IllegalArgumentException if the capacity is out of range
   */
  public LongCache(int capacity, LongToIntFunction foldFunction) {
    this(Objects.requireNonNull(foldFunction, "foldFunction"), capacity);
  }

  private LongCache(@Nullable LongToIntFunction foldFunction, int capacity) {
    if (capacity < 1 || capacity > MAX_CAPACITY) {
      throw new IllegalArgumentException(
          "LongCache: capacity is " + capacity + "; give a number from 1 to " + MAX_CAPACITY);
    }
    this.capacity = capacity;
    this.foldFunction = foldFunction;
    this.folds = (capacity + SLOTS - 1) / SLOTS;
    this.table = new long[start(folds)];
  }

  /** Returns the key's value and counts a hit, or returns {@code ifAbsent}. */
  public long get(long key, long ifAbsent) {
    long hash = hash(key);
    int start = start(foldOf(key, hash));
    while (true) {
      long before = read(start + STATE);
      int slot = find(start, key, hash);
      if (slot < 0) {
        return ifAbsent;
      }
      long value = read(start + VALUES + slot);
      long state = read(start + STATE);
      if (version(state) == version(before)) {
        if (hits(state, slot) < MAX_HITS && (state & LOCKED) == 0) {
          WORD.compareAndSet(table, start + STATE, state, state + (1L << (slot * HIT_BITS)));
        }
        return value;
      }
    }
  }

  /** Returns whether the key is present, without counting a hit. */
  public boolean containsKey(long key) {
    long hash = hash(key);
    int start = start(foldOf(key, hash));
    while (true) {
      long before = read(start + STATE);
      if (find(start, key, hash) < 0) {
        return false;
      }
      if (version(read(start + STATE)) == version(before)) {
        return true;
      }
    }
  }

  /** Stores the value. A present key keeps its hits; a new one may evict another of its fold. */
  public void put(long key, long value) {
    long hash = hash(key);
    int fold = foldOf(key, hash);
    int start = start(fold);
    lock(start);
    try {
      int slot = find(start, key, hash);
      if (slot >= 0) {
        write(start + VALUES + slot, value);
      } else {
        slot = makeRoom(fold);
        write(start + KEYS + slot, key);
        write(start + VALUES + slot, value);
        write(start + TAGS, read(start + TAGS) | (tag(hash) << (slot * Byte.SIZE)));
      }
    } finally {
      unlock(start);
    }
  }

  /** Removes the key, and returns whether it was present. */
  public boolean remove(long key) {
    long hash = hash(key);
    int start = start(foldOf(key, hash));
    lock(start);
    try {
      int slot = find(start, key, hash);
      if (slot < 0) {
        return false;
      }
      vacate(start, slot);
      size.decrementAndGet();
      return true;
    } finally {
      unlock(start);
    }
  }

  /** Removes every entry, one fold after another: an entry put meanwhile may remain. */
  public void clear() {
    for (int fold = 0; fold < folds; fold++) {
      int start = start(fold);
      lock(start);
      try {
        int entries = Long.bitCount(read(start + TAGS) & TAG_HIGH_BITS);
        if (entries > 0) {
          write(start + TAGS, 0);
          write(start + STATE, nextVersion(read(start + STATE)) & ~ALL_HITS);
          size.addAndGet(-entries);
        }
      } finally {
        unlock(start);
      }
    }
  }

  /** Returns the number of entries. Writes in progress may or may not be counted. */
  public int size() {
    return size.get();
  }

  /** Returns the most entries that the cache holds, as given when it was made. */
  public int capacity() {
    return capacity;
  }

  /** Returns the key's slot, or -1. */
  private int find(int start, long key, long hash) {
    long tags = read(start + TAGS);
    long difference = tags ^ (tag(hash) * TAG_LOW_BITS);
    // Marks each byte of the difference that is 0, and rarely one more. A free slot differs in its
    // high bit, so it is never marked and its stale key is never compared.
    long matches = (difference - TAG_LOW_BITS) & ~difference & TAG_HIGH_BITS;
    for (; matches != 0; matches &= matches - 1) {
      int slot = Long.numberOfTrailingZeros(matches) >>> 3;
      if (read(start + KEYS + slot) == key) {
        return slot;
      }
    }
    return -1;
  }

  /** Returns a free slot of a locked fold, evicting if need be. The size counts it as taken. */
  private int makeRoom(int fold) {
    int start = start(fold);
    int slots = capacity / folds + (fold < capacity % folds ? 1 : 0);
    int free = Long.numberOfTrailingZeros(~read(start + TAGS) & TAG_HIGH_BITS) >>> 3;
    if (free < slots) {
      size.incrementAndGet();
      return free;
    }
    long state = read(start + STATE);
    // The search starts one slot further each time, or one slot would lose every tie.
    int first = (int) (version(state) % slots);
    int victim = first;
    for (int step = 1; step < slots; step++) {
      int slot = first + step < slots ? first + step : first + step - slots;
      if (hits(state, slot) < hits(state, victim)) {
        victim = slot;
      }
    }
    vacate(start, victim);
    return victim;
  }

  private void vacate(int start, int slot) {
    write(start + TAGS, read(start + TAGS) & ~(0xFFL << (slot * Byte.SIZE)));
    long state = nextVersion(read(start + STATE)) & ~(MAX_HITS << (slot * HIT_BITS));
    if (version(state) % AGING_PERIOD == 0) {
      state = (state & ~ALL_HITS) | ((state >>> 1) & HALVED_HITS);
    }
    write(start + STATE, state);
  }

  /** Spins, since the holder runs no user code and parking a thread would allocate a queue node. */
  private void lock(int start) {
    for (int spins = 0; ; spins++) {
      long state = read(start + STATE);
      if ((state & LOCKED) == 0
          && WORD.compareAndSet(table, start + STATE, state, state | LOCKED)) {
        return;
      }
      if (spins < SPINS_BEFORE_YIELD) {
        Thread.onSpinWait();
      } else {
        yieldToHolder();
      }
    }
  }

  @SuppressWarnings("ThreadPriorityCheck") // Only a hint: the holder may be waiting for this core.
  private static void yieldToHolder() {
    Thread.yield();
  }

  /** A volatile store, so that every thread sees a write before its caller goes on. */
  private void unlock(int start) {
    WORD.setVolatile(table, start + STATE, read(start + STATE) & ~LOCKED);
  }

  private long read(int index) {
    return (long) WORD.getVolatile(table, index);
  }

  private void write(int index, long word) {
    WORD.setRelease(table, index, word);
  }

  private int foldOf(long key, long hash) {
    return foldFunction == null
        ? (int) (((hash >>> 32) * folds) >>> 32)
        : Math.floorMod(foldFunction.applyAsInt(key), folds);
  }

  private static int start(int fold) {
    return PADDING + fold * FOLD_WORDS;
  }

  /** Two rounds, because one multiplication piles keys of some strides into a few folds. */
  private static long hash(long key) {
    long mixed = key * 0x9E37_79B9_7F4A_7C15L;
    return (mixed ^ (mixed >>> 32)) * 0x9E37_79B9_7F4A_7C15L;
  }

  private static long tag(long hash) {
    return 0x80 | ((hash >>> 25) & 0x7F);
  }

  private static long hits(long state, int slot) {
    return (state >>> (slot * HIT_BITS)) & MAX_HITS;
  }

  private static long version(long state) {
    return state >>> VERSION_SHIFT;
  }

  private static long nextVersion(long state) {
    return state + (1L << VERSION_SHIFT);
  }
}
