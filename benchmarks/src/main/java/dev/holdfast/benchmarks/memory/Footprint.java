package dev.holdfast.benchmarks.memory;

import dev.holdfast.benchmarks.caches.Keys;
import dev.holdfast.benchmarks.caches.Provider;
import dev.holdfast.benchmarks.caches.Spec;
import dev.holdfast.benchmarks.caches.Spec.Feature;
import dev.holdfast.benchmarks.caches.Subject;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** The cases whose memory is measured. Each runs in a JVM of its own, from {@link #main}. */
enum Footprint {
  FULL("per entry, 1 million"),
  TTL("per entry, 1 million with a TTL"),
  LARGE("per entry, 10 million"),
  EMPTY("empty cache, bound 1 million"),
  TINY("cache of 10 entries with a TTL"),
  SMALL("cache of 200 entries with a TTL");

  /** A collector that leaves no dead space, so that the heap in use is the live objects. */
  static final List<String> JVM_ARGUMENTS =
      List.of("-Xmx8g", "-XX:+UseSerialGC", "-XX:MarkSweepDeadRatio=0");

  private static final int MILLION = 1_000_000;
  private static final int EMPTY_CACHES = 200;
  private static final int SMALL_CACHES = 5_000;

  /** How many times its bound passes through a cache, which is enough to fill any history. */
  private static final int TURNOVER = 5;

  final String title;

  Footprint(String title) {
    this.title = title;
  }

  /** Prints the bytes for a case and a provider. */
  public static void main(String[] args) {
    System.out.println(valueOf(args[0]).measure(Provider.valueOf(args[1])));
    System.exit(0);
  }

  /** The map has no expiry. */
  boolean suits(Provider provider) {
    return provider != Provider.MAP || this == FULL || this == LARGE || this == EMPTY;
  }

  List<Provider> usualProviders() {
    return this == LARGE ? List.of(Provider.HOLDFAST, Provider.MAP) : Provider.ALL;
  }

  private double measure(Provider provider) {
    return switch (this) {
      case FULL -> perEntry(provider, MILLION, Feature.STRICT);
      case TTL -> perEntry(provider, MILLION, Feature.STRICT, Feature.WRITE_EXPIRY);
      case LARGE -> perEntry(provider, 10 * MILLION, Feature.STRICT);
      case EMPTY -> perCache(provider, EMPTY_CACHES, 0, Spec.ofLongs(MILLION));
      case TINY -> perSmallCache(provider, 10);
      case SMALL -> perSmallCache(provider, 200);
    };
  }

  /** The keys, which are the values too, are on the heap before and after, and so cancel out. */
  private static double perEntry(Provider provider, int bound, Feature... features) {
    Long[] keys = Keys.distinct(provider == Provider.MAP ? bound : TURNOVER * bound);
    Spec<Long, Long> spec = Spec.ofLongs(bound, features);
    Subject<Long, Long> loadsTheClasses = provider.open(spec);
    long before = liveBytes();
    Subject<Long, Long> subject = provider.open(spec);
    for (int i = 0; i < keys.length; i++) {
      subject.put(keys[i], keys[i]);
      if (i % 2 == 0) {
        // Some entries are read again, so that every queue of a policy has evictions.
        subject.get(keys[Math.max(0, i - bound / 100)]);
      }
    }
    long after = liveBytes(keys, loadsTheClasses);
    return (double) (after - before) / (double) subject.keys().count();
  }

  private static double perSmallCache(Provider provider, int entries) {
    return perCache(provider, SMALL_CACHES, entries, Spec.ofLongs(100_000, Feature.WRITE_EXPIRY));
  }

  private static double perCache(Provider provider, int count, int entries, Spec<Long, Long> spec) {
    Long[] keys = Keys.distinct(entries);
    List<Subject<Long, Long>> caches = new ArrayList<>(count + 1);
    long before = 0;
    for (int i = 0; i <= count; i++) {
      Subject<Long, Long> cache = provider.open(spec);
      for (Long key : keys) {
        cache.put(key, key);
      }
      caches.add(cache);
      before = i == 0 ? liveBytes() : before; // The first has loaded the classes.
    }
    return (double) (liveBytes(caches, keys) - before) / count;
  }

  private static long liveBytes(Object... keptAlive) {
    List<MemoryPoolMXBean> pools = ManagementFactory.getMemoryPoolMXBeans();
    try {
      // The second collection takes what the first one's reference processing let go.
      System.gc();
      System.gc();
    } finally {
      Reference.reachabilityFence(keptAlive);
    }
    return pools.stream()
        .map(MemoryPoolMXBean::getCollectionUsage)
        .filter(Objects::nonNull)
        .mapToLong(usage -> usage.getUsed())
        .sum();
  }
}
