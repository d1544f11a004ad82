package dev.holdfast.benchmarks.caches;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Seeded keys, boxed ahead of time so that a measurement allocates none. */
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
    double[] cumulative = new double[keys.length];
    Arrays.setAll(cumulative, rank -> Math.pow(rank + 1, -ZIPF_EXPONENT));
    Arrays.parallelPrefix(cumulative, Double::sum);
    return new SplittableRandom(seed)
        .doubles(draws, 0, cumulative[keys.length - 1])
        .mapToInt(point -> Arrays.binarySearch(cumulative, point))
        .mapToObj(found -> keys[found < 0 ? -found - 1 : found])
        .toArray(Long[]::new);
  }

  /** Returns draws from the keys, each as likely as any other. */
  public static Long[] uniform(Long[] keys, int draws, long seed) {
    return new SplittableRandom(seed)
        .ints(draws, 0, keys.length)
        .mapToObj(index -> keys[index])
        .toArray(Long[]::new);
  }

  /** Each step can be undone, so distinct numbers stay distinct. */
  private static long scatter(long number) {
    long mixed = (number + 1) * 0x9E3779B97F4A7C15L;
    return (mixed ^ (mixed >>> 29)) * 0xD1342543DE82EF95L;
  }
}
