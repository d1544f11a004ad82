package dev.holdfast.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.holdfast.stress.Caches;
import javax.cache.Cache;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.I_Result;

/**
 * While one thread doubles the table several times, another counts how often it fails to meet keys
 * that are present throughout.
 */
public final class TableGrowth {
  private static final int RESIDENTS = 12;
  private static final int ARRIVALS = 100;

  private TableGrowth() {}

  private static Cache<Long, Boolean> withResidents() {
    Cache<Long, Boolean> cache = Caches.create(Caches.small());
    for (int number = 0; number < RESIDENTS; number++) {
      cache.put(key(number), true);
    }
    return cache;
  }

  /** Squares, since consecutive numbers spread so evenly that they form no chains to be cut. */
  private static long key(int number) {
    return 7919L * number * number;
  }

  private static void grow(Cache<Long, Boolean> cache) {
    for (int number = RESIDENTS; number < RESIDENTS + ARRIVALS; number++) {
      cache.put(key(number), false);
    }
  }

  /** Lookups. */
  @JCStressTest
  @Outcome(id = "0", expect = ACCEPTABLE, desc = "Every lookup hit.")
  @Outcome(expect = FORBIDDEN, desc = "A present key was missed.")
  @State
  public static class UnderReader {
    private final Cache<Long, Boolean> cache = withResidents();

    @Actor
    public void writer() {
      grow(cache);
    }

    @Actor
    public void reader(I_Result result) {
      for (int lookup = 0; lookup < 4 * ARRIVALS; lookup++) {
        result.r1 += cache.containsKey(key(lookup % RESIDENTS)) ? 0 : 1;
      }
    }

    @Arbiter
    public void tidy() {
      cache.close();
    }
  }

  /** Iterations. */
  @JCStressTest
  @Outcome(id = "0", expect = ACCEPTABLE, desc = "Each pass met each resident once.")
  @Outcome(expect = FORBIDDEN, desc = "A present key was skipped or repeated.")
  @State
  public static class UnderIterator {
    private final Cache<Long, Boolean> cache = withResidents();

    @Actor
    public void writer() {
      grow(cache);
    }

    @Actor
    public void reader(I_Result result) {
      for (int pass = 0; pass < 4; pass++) {
        int met = 0;
        for (Cache.Entry<Long, Boolean> entry : cache) {
          met += entry.getValue() ? 1 : 0;
        }
        result.r1 += met == RESIDENTS ? 0 : 1;
      }
    }

    @Arbiter
    public void tidy() {
      cache.close();
    }
  }
}
