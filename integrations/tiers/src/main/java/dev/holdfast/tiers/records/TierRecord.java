package dev.holdfast.tiers.records;

import static java.util.Objects.requireNonNull;

import dev.holdfast.core.entry.Clock;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * An entry's bytes, as docs/tiers-format.md describes them: a head, the key and the value.
 *
 * <p>Only the <em>mark</em> is ever rewritten: the deadline and the check that covers it. A record
 * begins on a multiple of 16, so its mark never spans two pages and cannot be torn by a kill.
 */
public final class TierRecord {
  /** The limit of an entry with its own time to live, which reads do not change. */
  public static final long FIXED = -1;

  /** The length of a head that has no limit. */
  public static final int HEAD = 24;

  /** The deadline of a record that has been replaced, moved or removed. */
  static final long DEAD = -1;

  /** Leaves room for padding within an array's greatest length. */
  static final int LARGEST = 1 << 30;

  private static final int CHECK = 8;
  private static final int KEY_LENGTH = 12;
  private static final int VALUE_LENGTH = 16;
  private static final int VALUE_CHECK = 20;
  private static final int HAS_LIMIT = Integer.MIN_VALUE;
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  /** It may go on beyond the record, or end after the key if the value was not asked for. */
  public final byte[] bytes;

  /** Null until it has been stored or found. */
  @Nullable Place place;

  /** Another record that was found by the same code. */
  @Nullable TierRecord next;

  /** Takes at least a {@link #HEAD}. */
  public TierRecord(byte[] bytes) {
    this.bytes = bytes;
  }

  public static int keyStart(boolean hasLimit) {
    return hasLimit ? HEAD + Long.BYTES : HEAD;
  }

  /** Makes a record of bytes that have a key and a value after room for the head. */
  public static TierRecord around(byte[] bytes, boolean hasLimit, int keyEnd, int end) {
    INT.set(bytes, KEY_LENGTH, (keyEnd - keyStart(hasLimit)) | (hasLimit ? HAS_LIMIT : 0));
    INT.set(bytes, VALUE_LENGTH, end - keyEnd);
    INT.set(bytes, VALUE_CHECK, crc(bytes, keyEnd, end));
    return new TierRecord(bytes);
  }

  /** Returns a copy of a whole record, with another deadline and limit. */
  public TierRecord withLimit(long deadline, long limit) {
    int shift = keyStart(true) - keyStart();
    byte[] copy = new byte[size() + shift];
    System.arraycopy(bytes, keyStart(), copy, keyStart(true), size() - keyStart());
    TierRecord limited = around(copy, /* hasLimit= */ true, keyEnd() + shift, copy.length);
    limited.seal(deadline, limit);
    return limited;
  }

  /** Completes the head. The limit is left out if the record has no room for one. */
  public void seal(long deadline, long limit) {
    if (hasLimit()) {
      LONG.set(bytes, HEAD, limit);
    }
    mark(bytes, deadline, crc(bytes, KEY_LENGTH, keyEnd()));
  }

  /** Returns the bytes that give a stored record another deadline. */
  static byte[] mark(long deadline, int keyCheck) {
    byte[] mark = new byte[KEY_LENGTH];
    mark(mark, deadline, keyCheck);
    return mark;
  }

  private static void mark(byte[] bytes, long deadline, int keyCheck) {
    LONG.set(bytes, 0, deadline);
    INT.set(bytes, CHECK, keyCheck ^ fold(deadline));
  }

  public Place place() {
    return requireNonNull(place);
  }

  public @Nullable TierRecord next() {
    return next;
  }

  public long deadline() {
    long marked = marked();
    return marked < 0 ? ~marked : marked;
  }

  /** Returns what stands for the deadline of a record that the next process is not to serve. */
  static long inDoubt(long deadline) {
    return ~deadline;
  }

  /** Returns false if it is dead or in doubt. */
  public boolean outlivesItsProcess() {
    return marked() >= 0;
  }

  private long marked() {
    return (long) LONG.get(bytes, 0);
  }

  boolean isDead() {
    return marked() == DEAD;
  }

  long limit() {
    return hasLimit() ? (long) LONG.get(bytes, HEAD) : Clock.NEVER;
  }

  public int keyStart() {
    return keyStart(hasLimit());
  }

  public int keyEnd() {
    return keyStart() + (intAt(KEY_LENGTH) & ~HAS_LIMIT);
  }

  public int size() {
    return keyEnd() + intAt(VALUE_LENGTH);
  }

  /** Returns whether the lengths can be those of a record in so many bytes. */
  public boolean fitsIn(long room) {
    long key = intAt(KEY_LENGTH) & ~HAS_LIMIT;
    long value = intAt(VALUE_LENGTH);
    return key > 0 && value > 0 && keyStart() + key + value <= Math.min(room, LARGEST);
  }

  /** Returns the checksum of the key and of the head after its mark, as the mark states it. */
  int keyCheck() {
    return intAt(CHECK) ^ fold(marked());
  }

  public boolean hasSoundKey() {
    return keyCheck() == crc(bytes, KEY_LENGTH, keyEnd());
  }

  boolean hasSoundValue() {
    return intAt(VALUE_CHECK) == crc(bytes, keyEnd(), size());
  }

  private boolean hasLimit() {
    return intAt(KEY_LENGTH) < 0;
  }

  private int intAt(int position) {
    return (int) INT.get(bytes, position);
  }

  private static int fold(long deadline) {
    return (int) ((deadline * 0x9E3779B97F4A7C15L) >>> Integer.SIZE);
  }

  public static int crc(byte[] bytes, int start, int end) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, start, end - start);
    return (int) crc.getValue();
  }
}
