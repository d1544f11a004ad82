package dev.holdfast.tiers.records;

import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A stretch of memory or a file that records are appended to, and that is given up whole.
 *
 * <p>It is read or marked only under the lock of an index that points into it, and freed only when
 * none does. So nothing touches memory that has been freed.
 */
public abstract class Region {
  /** How many of an address's bits give the offset; the others name the region. */
  static final int OFFSET_BITS = 24;

  private static final int LEAST_SHIFT = 4;
  private static final int SHORTEST_GUESS = 64;
  private static final int LONGEST_GUESS = 6000;

  /** Which records a region takes. */
  public enum Lane {
    /** Those that callers write. They are on probation. */
    FRESH,
    /** Those on probation that were moved to close the gaps between them. */
    PACKED,
    /** Those that were read before their region's turn came. */
    PROTECTED
  }

  public final long capacity;

  /** Whether it holds one large record, which is never copied. */
  protected final boolean single;

  /** The bytes of the records that an index points to, with their padding. */
  final AtomicLong live = new AtomicLong();

  /** How often its entries' counts of hits have gone up. Races lose a few. */
  int hits;

  // Written under the lock of its Regions. Readers take the last two as hints.
  int id;
  Lane lane;
  long end;
  int records;

  /**
   * Whether it was made for a far larger tier. It is drained at the start, and takes no room
   * meanwhile.
   */
  boolean outsized;

  /** Whether it has failed, so that its entries count as absent. */
  volatile boolean lost;

  private final int shift;

  /** Takes the offset before which there are no records. */
  protected Region(long capacity, Lane lane, boolean single, int reserved) {
    this.single = single;
    this.capacity = capacity;
    this.lane = lane;
    this.shift =
        Math.max(LEAST_SHIFT, Long.SIZE - Long.numberOfLeadingZeros(capacity - 1) - OFFSET_BITS);
    this.end = padded(reserved);
  }

  /** Rounds up to where the next record may begin. */
  public final long padded(long size) {
    return ((size - 1) | ((1L << shift) - 1)) + 1;
  }

  final int addressOf(long offset) {
    return id << OFFSET_BITS | (int) (offset >>> shift);
  }

  final long offsetOf(int address) {
    return (long) (address & ((1 << OFFSET_BITS) - 1)) << shift;
  }

  /** Returns how much of its tier's size it takes. */
  final long room() {
    return outsized ? 0 : capacity;
  }

  /** Returns the bytes that packing would win back. */
  final long garbage() {
    return end - live.get();
  }

  /** Reads what a record here usually takes, and the rest if that was not enough. */
  final TierRecord readRecord(long offset, boolean withValue) throws IOException {
    long usual = withValue ? Math.min(LONGEST_GUESS, end / Math.max(1, records)) : 0;
    byte[] bytes = new byte[(int) Math.min(capacity - offset, usual + usual / 4 + SHORTEST_GUESS)];
    read(offset, bytes, 0, bytes.length);
    TierRecord record = new TierRecord(bytes);
    if (!record.fitsIn(capacity - offset)) {
      throw new IOException("a record's lengths are wrong");
    }
    int wanted = withValue ? record.size() : record.keyEnd();
    if (wanted > bytes.length) {
      record = new TierRecord(Arrays.copyOf(bytes, wanted));
      read(offset + bytes.length, record.bytes, bytes.length, wanted - bytes.length);
    }
    return record;
  }

  protected abstract void read(long offset, byte[] into, int start, int length) throws IOException;

  protected abstract void write(long offset, byte[] from, int length) throws IOException;

  /**
   * Returns whether the next process would find the records here, which must then be marked dead.
   */
  protected boolean outlivesProcess() {
    return false;
  }

  /** Sees to it that the next process does not. They can still be read. */
  protected void retire() {}

  /** Retires it, and gives back its room. */
  protected abstract void free();
}
