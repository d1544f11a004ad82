package dev.holdfast.core.table;

import dev.holdfast.KeyEquivalence;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Hashes and compares keys. A hash is the key's code times the golden ratio, which spreads dense
 * and strided codes evenly over its top bits. Those pick the table, and so the segment, and the
 * next ones the bucket. A custom segment function simply supplies the top bits.
 */
public final class Keys<K> {
  private static final int GOLDEN_RATIO = 0x9E3779B9;

  private final @Nullable KeyEquivalence<? super K> equivalence;
  private final @Nullable ToIntFunction<? super K> segmentFunction;
  public final boolean standard;

  /** How many of a hash's top bits choose its table. */
  public final int tableBits;

  /** Takes the number of tables, a power of two, and the user's functions if there are any. */
  public Keys(
      int tables,
      @Nullable KeyEquivalence<? super K> equivalence,
      @Nullable ToIntFunction<? super K> segmentFunction) {
    this.tableBits = Integer.numberOfTrailingZeros(tables);
    this.equivalence = equivalence;
    this.segmentFunction = segmentFunction;
    this.standard = equivalence == null && segmentFunction == null;
  }

  public int hash(K key) {
    return standard && !key.getClass().isArray() ? spread(key.hashCode()) : unusualHash(key);
  }

  public static int spread(int code) {
    return code * GOLDEN_RATIO;
  }

  private int unusualHash(K key) {
    int code =
        equivalence != null ? equivalence.hash(key) : Arrays.deepHashCode(new Object[] {key});
    int hash = spread(code);
    if (segmentFunction == null || tableBits == 0) {
      return hash;
    }
    return (segmentFunction.applyAsInt(key) << (Integer.SIZE - tableBits)) | (hash >>> tableBits);
  }

  public boolean same(K first, K second) {
    if (first == second) {
      return true;
    }
    if (equivalence != null) {
      return equivalence.equivalent(first, second);
    }
    return first.equals(second)
        || (first.getClass().isArray() && Objects.deepEquals(first, second));
  }

  /** Returns whether keys are the same exactly when their own {@code equals} says so. */
  boolean followEquals() {
    return equivalence == null;
  }

  /** Wraps a key so that the JDK's maps compare it as the cache does. */
  public Object box(K key) {
    return new KeyBox(this, key, hash(key));
  }

  /** Returns a loader's answer by {@linkplain #box boxed} key, without the nulls. */
  public <V> Map<Object, V> boxAll(@Nullable Map<K, V> loaded) {
    Map<Object, V> byKey = new HashMap<>();
    if (loaded != null) {
      loaded.forEach(
          (key, value) -> {
            if (key != null && value != null) {
              byKey.put(box(key), value);
            }
          });
    }
    return byKey;
  }

  /** Maps the top bits of a hash onto a power-of-two range. */
  public static int index(int hash, int length) {
    return (int) ((Integer.toUnsignedLong(hash) * length) >>> Integer.SIZE);
  }
}
