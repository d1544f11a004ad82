package dev.holdfast.examples.quickstart;

import java.math.BigInteger;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;

/** Caches a slow calculation in plain JCache. Only holdfast.properties knows the provider. */
public final class Quickstart {
  private Quickstart() {}

  public static void main(String[] args) {
    try (CacheManager manager = Caching.getCachingProvider().getCacheManager()) {
      Cache<Integer, BigInteger> primes =
          manager.createCache(
              "primes",
              new MutableConfiguration<Integer, BigInteger>()
                  .setTypes(Integer.class, BigInteger.class));

      for (int exponent : new int[] {100, 300, 100, 300}) {
        BigInteger power = BigInteger.TEN.pow(exponent);
        BigInteger prime = primes.get(exponent);
        String source = "cached";
        if (prime == null) {
          prime = power.nextProbablePrime();
          primes.put(exponent, prime);
          source = "computed";
        }
        System.out.println(
            "The first prime after 10^"
                + exponent
                + " is "
                + prime.subtract(power)
                + " further on ("
                + source
                + ")");
      }
    }
  }
}
