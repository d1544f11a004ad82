package dev.holdfast.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.stress.Caches;
import dev.holdfast.stress.Resource;
import java.util.concurrent.atomic.AtomicLong;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.III_Result;
import org.openjdk.jcstress.infra.results.II_Result;

/** Races on the word that holds an entry's pins and life cycle. */
public final class ReferenceCount {
  private static final AtomicLong KEYS = new AtomicLong();
  private static final HoldfastCache<Long, Resource> RESOURCES = Caches.create(Caches.small());

  /** It never holds a releasable value, so it overwrites in place. */
  private static final HoldfastCache<Long, Integer> NUMBERS = Caches.create(Caches.small());

  private ReferenceCount() {}

  /** Returns how often the value had been released at the end of a lease, or -1 if it was gone. */
  private static int releasesWhileLeased(HoldfastCache<Long, Resource> cache, Long key) {
    try (Lease<Long, Resource> lease = cache.acquire(key)) {
      return lease == null ? -1 : lease.value().releases();
    }
  }

  private static void increment(Long key) {
    NUMBERS.invoke(
        key,
        (entry, arguments) -> {
          entry.setValue(entry.exists() ? entry.getValue() + 1 : 1);
          return null;
        });
  }

  /** A lease against a removal. */
  @JCStressTest
  @Outcome(
      id = {"-1, 1", "0, 1"},
      expect = ACCEPTABLE,
      desc = "Released once, after any lease.")
  @Outcome(expect = FORBIDDEN, desc = "Released while leased, twice or never.")
  @State
  public static class LeaseAndRemove {
    private final Long key = KEYS.incrementAndGet();
    private final Resource value = new Resource(1);

    public LeaseAndRemove() {
      RESOURCES.put(key, value);
    }

    @Actor
    public void reader(II_Result result) {
      result.r1 = releasesWhileLeased(RESOURCES, key);
    }

    @Actor
    public void remover() {
      RESOURCES.remove(key);
    }

    @Arbiter
    public void count(II_Result result) {
      result.r2 = value.releases();
    }
  }

  /** A lease against the evictor, in a cache with room for one entry. */
  @JCStressTest
  @Outcome(
      id = {"-1, 1, 1", "0, 1, 1"},
      expect = ACCEPTABLE,
      desc = "One entry went, unleased.")
  @Outcome(expect = FORBIDDEN, desc = "Released while leased, or the cache is not at its bound.")
  @State
  public static class LeaseAndEvict {
    private final HoldfastCache<Long, Resource> cache =
        Caches.create(Caches.<Long, Resource>small().setMaxSize(1));
    private final Resource first = new Resource(1);
    private final Resource second = new Resource(2);

    public LeaseAndEvict() {
      cache.put(1L, first);
    }

    @Actor
    public void reader(III_Result result) {
      result.r1 = releasesWhileLeased(cache, 1L);
    }

    @Actor
    public void writer() {
      cache.put(2L, second);
    }

    @Arbiter
    public void count(III_Result result) {
      result.r2 = first.releases() + second.releases();
      result.r3 = (int) cache.size();
      cache.close();
    }
  }

  /** Two writers store a leased instance again, and one of them then removes it. */
  @JCStressTest
  @Outcome(id = "0, 1", expect = ACCEPTABLE, desc = "Released once, after the lease.")
  @Outcome(expect = FORBIDDEN, desc = "Released while leased, twice or never.")
  @State
  public static class SameInstanceAgain {
    private final Long key = KEYS.incrementAndGet();
    private final Resource value = new Resource(1);
    private final Lease<Long, Resource> lease;

    public SameInstanceAgain() {
      RESOURCES.put(key, value);
      lease = RESOURCES.acquire(key);
    }

    @Actor
    public void one() {
      RESOURCES.put(key, value);
      RESOURCES.remove(key);
    }

    @Actor
    public void other() {
      RESOURCES.replace(key, value, value);
      RESOURCES.put(key, value);
    }

    @Arbiter
    public void count(II_Result result) {
      RESOURCES.remove(key);
      result.r1 = value.releases();
      lease.close();
      result.r2 = value.releases();
    }
  }

  /** The last two leases of a removed entry. */
  @JCStressTest
  @Outcome(id = "0, 0, 1", expect = ACCEPTABLE, desc = "The last to close released it.")
  @Outcome(expect = FORBIDDEN, desc = "Released while leased, twice or never.")
  @State
  public static class LastTwoLeases {
    private final Resource value = new Resource(1);
    private final Lease<Long, Resource> first;
    private final Lease<Long, Resource> second;

    public LastTwoLeases() {
      Long key = KEYS.incrementAndGet();
      RESOURCES.put(key, value);
      first = RESOURCES.acquire(key);
      second = RESOURCES.acquire(key);
      RESOURCES.remove(key);
    }

    @Actor
    public void one(III_Result result) {
      result.r1 = value.releases();
      first.close();
    }

    @Actor
    public void other(III_Result result) {
      result.r2 = value.releases();
      second.close();
    }

    @Arbiter
    public void count(III_Result result) {
      result.r3 = value.releases();
    }
  }

  /** A lease against an overwrite in place. */
  @JCStressTest
  @Outcome(
      id = {"1, 1, 2", "2, 2, 2"},
      expect = ACCEPTABLE,
      desc = "The lease kept one value.")
  @Outcome(expect = FORBIDDEN, desc = "The value changed under its lease, or the write was lost.")
  @State
  public static class LeaseAndOverwrite {
    private final Long key = KEYS.incrementAndGet();
    private Lease<Long, Integer> lease;

    public LeaseAndOverwrite() {
      NUMBERS.put(key, 1);
    }

    @Actor
    public void reader(III_Result result) {
      lease = NUMBERS.acquire(key);
      result.r1 = lease.value();
    }

    @Actor
    public void writer() {
      NUMBERS.put(key, 2);
    }

    @Arbiter
    public void look(III_Result result) {
      result.r2 = lease.value();
      lease.close();
      result.r3 = NUMBERS.getAndRemove(key);
    }
  }

  /** A processor, whose claim pins the entry, against a write that takes no lock. */
  @JCStressTest
  @Outcome(
      id = {"1, 11", "2, 10"},
      expect = ACCEPTABLE,
      desc = "One came after the other.")
  @Outcome(expect = FORBIDDEN, desc = "An update was lost.")
  @State
  public static class ClaimAndOverwrite {
    private final Long key = KEYS.incrementAndGet();

    public ClaimAndOverwrite() {
      NUMBERS.put(key, 1);
    }

    @Actor
    public void processor() {
      increment(key);
    }

    @Actor
    public void writer(II_Result result) {
      result.r1 = NUMBERS.getAndPut(key, 10);
    }

    @Arbiter
    public void look(II_Result result) {
      result.r2 = NUMBERS.getAndRemove(key);
    }
  }

  /** A claim that takes no lock, against a removal that does. */
  @JCStressTest
  @Outcome(
      id = {"1, 1", "2, 0"},
      expect = ACCEPTABLE,
      desc = "One came after the other.")
  @Outcome(
      expect = FORBIDDEN,
      desc = "The removal came between the processor's read and its write.")
  @State
  public static class ClaimAndRemoval {
    private final Long key = KEYS.incrementAndGet();

    public ClaimAndRemoval() {
      NUMBERS.put(key, 1);
    }

    @Actor
    public void processor() {
      increment(key);
    }

    @Actor
    public void remover(II_Result result) {
      result.r1 = NUMBERS.getAndRemove(key);
    }

    @Arbiter
    public void look(II_Result result) {
      Integer left = NUMBERS.getAndRemove(key);
      result.r2 = left == null ? 0 : left;
    }
  }
}
