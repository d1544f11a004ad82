package dev.holdfast.runtime;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Exact counters that usually cost no atomic instruction. Threads are spread over stripes by id.
 * The first to reach a stripe owns it and adds with plain stores; any other adds atomically to a
 * second set of counters in the same stripe. Only ids are kept, so no thread is held on to.
 */
@SuppressWarnings("EnumOrdinal") // Ordinals index the stripes and go nowhere else.
public final class Counters {
  private static final VarHandle STRIPES = MethodHandles.arrayElementVarHandle(long[][].class);
  private static final VarHandle COUNTS = MethodHandles.arrayElementVarHandle(long[].class);

  private static final int STRIPE_COUNT = 32;
  private static final int PADDING = 6;
  private static final int HITS = Counter.HITS.ordinal();
  private static final int OWNER = PADDING;
  private static final int OWNED = OWNER + 1;
  private static final int SHARED = OWNED + Counter.values().length;
  private static final int LENGTH = SHARED + Counter.values().length + PADDING;

  private final long[] @Nullable [] stripes = new long[STRIPE_COUNT][];
  private volatile boolean enabled;

  public boolean isEnabled() {
    return enabled;
  }

  public void setEnabled(boolean enabled) {
    this.enabled = enabled;
  }

  /** Counts one event, if statistics are on. */
  public void count(Counter counter) {
    if (enabled) {
      add(counter, 1);
    }
  }

  /** Adds to a counter, and returns the part of its sum that this thread adds to. */
  public long add(Counter counter, long amount) {
    return add(counter.ordinal(), amount);
  }

  /** Adds one hit; the compiler cannot fold an ordinal, and hits are where that shows. */
  public long addHit() {
    return add(HITS, 1);
  }

  private long add(int counter, long amount) {
    long thread = Thread.currentThread().getId();
    long[] stripe = stripes[(int) thread & (STRIPE_COUNT - 1)];
    if (stripe == null || stripe[OWNER] != thread) {
      return addAtomically(thread, counter, amount);
    }
    int index = OWNED + counter;
    long count = stripe[index] + amount;
    COUNTS.setOpaque(stripe, index, count);
    return count;
  }

  private long addAtomically(long thread, int counter, long amount) {
    int index = (int) thread & (STRIPE_COUNT - 1);
    if (stripe(index) == null) {
      long[] fresh = new long[LENGTH];
      fresh[OWNER] = thread;
      STRIPES.compareAndSet(stripes, index, (long[]) null, fresh);
    }
    return (long) COUNTS.getAndAdd(stripe(index), SHARED + counter, amount) + amount;
  }

  public long sum(Counter counter) {
    long sum = 0;
    for (int index = 0; index < STRIPE_COUNT; index++) {
      long[] stripe = stripe(index);
      if (stripe != null) {
        sum += (long) COUNTS.getOpaque(stripe, OWNED + counter.ordinal());
        sum += (long) COUNTS.getOpaque(stripe, SHARED + counter.ordinal());
      }
    }
    return sum;
  }

  private long @Nullable [] stripe(int index) {
    return (long[]) STRIPES.getAcquire(stripes, index);
  }
}
