package dev.holdfast.stress.soak;

import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.stress.Caches;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.random.RandomGenerator;

/**
 * Counts in an unbounded cache with no writer or listener, where writes take no claim. Around them
 * flow short-lived entries that nobody reads, which only housekeeping keeps from filling the heap.
 */
final class Tallies implements Workload {
  private static final int TALLIES = 32;
  private static final EntryOptions BRIEFLY = EntryOptions.ttl(Duration.ofMillis(20));

  private final Mischief mischief;
  private final Findings findings;
  private final AtomicLongArray added = new AtomicLongArray(TALLIES);
  private final HoldfastCache<Object, Long> cache =
      Caches.create(new HoldfastConfiguration<Object, Long>().setStoreByValue(false).setMaxSize(0));

  /** Has one of two hash codes, so that chains overflow. Mischief, if given, strikes in it. */
  private record Key(int number, Mischief mischief) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Key key && key.number == number;
    }

    @Override
    public int hashCode() {
      if (mischief != null) {
        mischief.mayStrike();
      }
      return number % 2;
    }
  }

  Tallies(Mischief mischief, Findings findings) {
    this.mischief = mischief;
    this.findings = findings;
    for (int number = 0; number < TALLIES; number++) {
      cache.put(new Key(number, null), 0L);
    }
  }

  @Override
  public void step(RandomGenerator random) {
    int number = random.nextInt(random.nextBoolean() ? 2 : TALLIES);
    Key key = new Key(number, mischief);
    switch (random.nextInt(4)) {
      case 0 -> cache.put(random.nextLong(), 0L, BRIEFLY);
      case 1 -> {
        cache.invoke(
            key,
            (entry, arguments) -> {
              entry.setValue(entry.getValue() + 1);
              mischief.mayStrike();
              return null;
            });
        added.incrementAndGet(number);
      }
      default -> {
        long floor = added.get(number);
        long seen = cache.get(key);
        findings.require(seen >= floor, "a tally fell behind its finished additions");
        if (cache.replace(key, seen, seen + 1)) {
          added.incrementAndGet(number);
        }
      }
    }
  }

  @Override
  public void finish() {
    for (int number = 0; number < TALLIES; number++) {
      findings.require(cache.get(new Key(number, null)) == added.get(number), "a tally is wrong");
    }
    cache.close();
  }
}
