package dev.holdfast.benchmarks.caches;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Seeded keys, and draws from them. */
public final class Keys {
  private static final double ZIPF_EXPONENT = 0.99;

  private Keys() {}

  /** Returns distinct keys, scattered so that no table gains from consecutive hash codes. */
  public static Long[] distinct(int count) {
    Long[] keys = new Long[count];
    Arrays.setAll(keys, Keys::scatter);
    return keys;
  }

  /** Returns draws from the keys, the first of them being the most popular. */
  public static Long[] zipf(Long[] keys, int draws, long seed) {
    return Arrays.stream(zipf(keys.length, draws, seed))
        .mapToObj(rank -> keys[rank])
        .toArray(Long[]::new);
  }

  /** Returns draws from the numbers below the count, 0 being the most popular. */
  public static int[] zipf(int count, int draws, long seed) {
    double[] cumulative = new double[count];
    Arrays.setAll(cumulative, rank -> Math.pow(rank + 1, -ZIPF_EXPONENT));
    Arrays.parallelPrefix(cumulative, Double::sum);
    return new SplittableRandom(seed)
        .doubles(draws, 0, cumulative[count - 1])
        .mapToInt(point -> Arrays.binarySearch(cumulative, point))
        .map(found -> found < 0 ? -found - 1 : found)
        .toArray();
  }

  /** Each step can be undone, so distinct numbers stay distinct. */
  public static long scatter(long number) {
    long mixed = (number + 1) * 0x9E3779B97F4A7C15L;
    return (mixed ^ (mixed >>> 29)) * 0xD1342543DE82EF95L;
  }
}
