package dev.holdfast.examples.warmstart;

import java.math.BigInteger;
import javax.cache.Cache;
import javax.cache.Caching;

/**
 * Run it twice. It stops as abruptly as {@code kill -9} would stop it, and the second run computes
 * nothing.
 */
public final class WarmStart {
  private static final int PRIMES = 40;

  private WarmStart() {}

  public static void main(String[] args) {
    Cache<Integer, BigInteger> primes =
        Caching.getCachingProvider().getCacheManager().getCache("primes");
    int computed = 0;
    for (int exponent = 1; exponent <= PRIMES; exponent++) {
      if (primes.get(exponent) == null) {
        primes.put(exponent, BigInteger.valueOf(1000).pow(exponent).nextProbablePrime());
        computed++;
      }
    }
    System.out.println(
        computed + " primes were computed, and " + (PRIMES - computed) + " found on disk");
    Runtime.getRuntime().halt(0); // Nothing is closed or flushed.
  }
}
