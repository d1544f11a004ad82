package dev.holdfast.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.holdfast.LongCache;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.IIII_Result;
import org.openjdk.jcstress.infra.results.JJ_Result;

/** Races on the slots of a {@link LongCache}. */
public final class LongCacheSlots {
  private LongCacheSlots() {}

  /** A reader while its key's only slot goes to another key. */
  @JCStressTest
  @Outcome(
      id = {"10, -1", "10, 20", "-1, -1", "-1, 20"},
      expect = ACCEPTABLE,
      desc = "Each key had its own value or none.")
  @Outcome(expect = FORBIDDEN, desc = "A key was paired with another's value.")
  @State
  public static class Reuse {
    private final LongCache cache = new LongCache(1);

    public Reuse() {
      cache.put(1, 10);
    }

    @Actor
    public void writer() {
      cache.put(2, 20);
    }

    @Actor
    public void reader(JJ_Result result) {
      result.r1 = cache.get(1, -1);
      result.r2 = cache.get(2, -1);
    }
  }

  /** Two writers, each of which then reads the other's key. */
  @JCStressTest
  @Outcome(
      id = {"20, -1, 10, 20", "-1, 10, 10, 20", "20, 10, 10, 20"},
      expect = ACCEPTABLE,
      desc = "One write came first, and both stayed.")
  @Outcome(expect = FORBIDDEN, desc = "A finished write was missed or lost.")
  @State
  public static class TwoWriters {
    private final LongCache cache = new LongCache(7);

    @Actor
    public void one(IIII_Result result) {
      cache.put(1, 10);
      result.r1 = (int) cache.get(2, -1);
    }

    @Actor
    public void other(IIII_Result result) {
      cache.put(2, 20);
      result.r2 = (int) cache.get(1, -1);
    }

    @Arbiter
    public void look(IIII_Result result) {
      result.r3 = (int) cache.get(1, -1);
      result.r4 = (int) cache.get(2, -1);
    }
  }

  /** Writers in two folds share no lock, so only a fence puts each write before the next read. */
  @JCStressTest
  @Outcome(
      id = {"1, 2", "2, 1", "2, 2"},
      expect = ACCEPTABLE,
      desc = "One write came first.")
  @Outcome(expect = FORBIDDEN, desc = "Each thread missed the other's finished write.")
  @State
  public static class TwoFolds {
    private final LongCache cache = new LongCache(14, key -> (int) key);

    public TwoFolds() {
      cache.put(0, 1);
      cache.put(1, 1);
    }

    @Actor
    public void one(JJ_Result result) {
      cache.put(0, 2);
      result.r1 = cache.get(1, -1);
    }

    @Actor
    public void other(JJ_Result result) {
      cache.put(1, 2);
      result.r2 = cache.get(0, -1);
    }
  }
}
