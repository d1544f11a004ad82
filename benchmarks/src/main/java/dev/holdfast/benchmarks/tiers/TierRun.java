package dev.holdfast.benchmarks.tiers;

import dev.holdfast.benchmarks.caches.Keys;
import dev.holdfast.benchmarks.caches.Provider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import javax.cache.Cache;

/** One JVM's part: it fills a cache, reopens it if it is on disk, reads it and overwrites it. */
final class TierRun {
  private static final int ENTRIES_TO_WARM_UP = 200_000;
  private static final int CALLS_BETWEEN_LOOKS = 1000;

  private final Setup setup;
  private final Provider provider;
  private final int entries;
  private final long nanos;
  private final SplittableRandom random = new SplittableRandom(0);

  private TierRun(Setup setup, Provider provider, int entries, long nanos) {
    this.setup = setup;
    this.provider = provider;
    this.entries = entries;
    this.nanos = nanos;
  }

  /**
   * Takes a setup, a provider, the entries and the milliseconds, and prints a line for each call.
   */
  public static void main(String[] arguments) throws IOException {
    Setup setup = Setup.valueOf(arguments[0]);
    Provider provider = Provider.valueOf(arguments[1]);
    int entries = Integer.parseInt(arguments[2]);
    long nanos = TimeUnit.MILLISECONDS.toNanos(Long.parseLong(arguments[3]));
    new TierRun(setup, provider, Math.min(entries, ENTRIES_TO_WARM_UP), nanos / 2).measure();
    new TierRun(setup, provider, entries, nanos)
        .measure()
        .forEach((call, rate) -> System.out.println(call + "=" + rate));
  }

  private Map<String, Double> measure() throws IOException {
    Map<String, Double> rates = new LinkedHashMap<>();
    Path directory = Files.createTempDirectory("tiers");
    Cache<Long, Setup.Product> cache = setup.open(provider, entries, directory);
    try {
      long began = System.nanoTime();
      for (int number = 0; number < entries; number++) {
        put(cache, number);
      }
      rates.put("put, new", rate(entries, began));
      if (setup == Setup.DISK) {
        cache.getCacheManager().close(); // That also ends the writes which Ehcache has queued.
        began = System.nanoTime();
        cache = setup.open(provider, entries, directory);
        get(cache, 0);
        rates.put("reopen", rate(entries, began));
      }
      rates.put("get", atRandom(cache, this::get));
      rates.put("put, replacing", atRandom(cache, this::put));
      return rates;
    } finally {
      cache.getCacheManager().close();
      try (Stream<Path> all = Files.walk(directory)) {
        for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }

  private void put(Cache<Long, Setup.Product> cache, int number) {
    cache.put(Keys.scatter(number), setup.valueOf(number));
  }

  private void get(Cache<Long, Setup.Product> cache, int number) {
    Setup.Product found = cache.get(Keys.scatter(number));
    if (found == null || found.id != number) {
      throw new IllegalStateException(provider.title() + " has lost entry " + number);
    }
  }

  private double atRandom(
      Cache<Long, Setup.Product> cache, ObjIntConsumer<Cache<Long, Setup.Product>> call) {
    long began = System.nanoTime();
    long calls = 0;
    for (; System.nanoTime() - began < nanos; calls += CALLS_BETWEEN_LOOKS) {
      for (int i = 0; i < CALLS_BETWEEN_LOOKS; i++) {
        call.accept(cache, random.nextInt(entries));
      }
    }
    return rate(calls, began);
  }

  /** Returns thousands a second. */
  private static double rate(long calls, long began) {
    return 1e6 * (double) calls / (double) (System.nanoTime() - began);
  }
}
