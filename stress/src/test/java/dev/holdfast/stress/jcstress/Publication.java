package dev.holdfast.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.holdfast.HoldfastCache;
import dev.holdfast.stress.Caches;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.III_Result;
import org.openjdk.jcstress.infra.results.II_Result;

/** What one thread writes, another sees whole or not at all. Each sample has a key of its own. */
public final class Publication {
  private static final AtomicLong KEYS = new AtomicLong();
  private static final HoldfastCache<Object, Fields> CACHE = Caches.create(Caches.small());

  private Publication() {}

  /** Plain fields, which only the cache's own ordering can publish. */
  static final class Fields {
    int first;
    int second;

    Fields(int number) {
      first = number;
      second = number;
    }
  }

  private static void report(Fields seen, II_Result result) {
    result.r1 = seen == null ? -1 : seen.first;
    result.r2 = seen == null ? -1 : seen.second;
  }

  /** A new entry. */
  @JCStressTest
  @Outcome(
      id = {"-1, -1", "1, 1"},
      expect = ACCEPTABLE,
      desc = "Absent, or whole.")
  @Outcome(expect = FORBIDDEN, desc = "Half made.")
  @State
  public static class Insert {
    private final Long key = KEYS.incrementAndGet();

    @Actor
    public void writer() {
      CACHE.put(key, new Fields(1));
    }

    @Actor
    public void reader(II_Result result) {
      report(CACHE.get(key), result);
    }

    @Arbiter
    public void tidy() {
      CACHE.remove(key);
    }
  }

  /** A new value, written into the old entry without a lock. */
  @JCStressTest
  @Outcome(
      id = {"1, 1", "2, 2"},
      expect = ACCEPTABLE,
      desc = "The old value or the new.")
  @Outcome(expect = FORBIDDEN, desc = "Absent, or half made.")
  @State
  public static class Overwrite {
    private final Long key = KEYS.incrementAndGet();

    public Overwrite() {
      CACHE.put(key, new Fields(1));
    }

    @Actor
    public void writer() {
      CACHE.put(key, new Fields(2));
    }

    @Actor
    public void reader(II_Result result) {
      report(CACHE.get(key), result);
    }

    @Arbiter
    public void tidy() {
      CACHE.remove(key);
    }
  }

  /** A write is visible to all by the time it returns, as if it had held a lock on its key. */
  @JCStressTest
  @Outcome(
      id = {"1, 2", "2, 1", "2, 2"},
      expect = ACCEPTABLE,
      desc = "One write came first.")
  @Outcome(expect = FORBIDDEN, desc = "Each thread missed the other's finished write.")
  @State
  public static class WriteThenRead {
    private final Long left = KEYS.incrementAndGet();
    private final Long right = KEYS.incrementAndGet();
    private final Fields fresh = new Fields(2);

    public WriteThenRead() {
      CACHE.put(left, new Fields(1));
      CACHE.put(right, new Fields(1));
    }

    @Actor
    public void one(II_Result result) {
      CACHE.put(left, fresh);
      result.r1 = CACHE.get(right).first;
    }

    @Actor
    public void other(II_Result result) {
      CACHE.put(right, fresh);
      result.r2 = CACHE.get(left).first;
    }

    @Arbiter
    public void tidy() {
      CACHE.remove(left);
      CACHE.remove(right);
    }
  }

  /** A loaded value, which reaches a waiter through the load and not through the table. */
  @JCStressTest
  @Outcome(
      id = {"1, 1, 1", "2, 2, 1"},
      expect = ACCEPTABLE,
      desc = "Both got the one load's value.")
  @Outcome(expect = FORBIDDEN, desc = "Two loads, or a half-made value.")
  @State
  public static class SharedLoad {
    private final Long key = KEYS.incrementAndGet();
    private final AtomicInteger loads = new AtomicInteger();

    private int get(int number) {
      return CACHE.get(
              key,
              missed -> {
                loads.incrementAndGet();
                return new Fields(number);
              })
          .second;
    }

    @Actor
    public void one(III_Result result) {
      result.r1 = get(1);
    }

    @Actor
    public void other(III_Result result) {
      result.r2 = get(2);
    }

    @Arbiter
    public void count(III_Result result) {
      result.r3 = loads.get();
      CACHE.remove(key);
    }
  }
}
