package dev.holdfast.tiers.records;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Finds the entries whose deadline has passed, from the indexes alone. */
public final class Dues {
  private final Stripes stripes;
  private final Slots slots;
  private final TierClock clock;

  /** No entry is due before this tick. */
  private final AtomicInteger earliest = new AtomicInteger(TierClock.NO_TICK);

  private volatile Runnable onEarlier = () -> {};

  Dues(Stripes stripes, Slots slots, TierClock clock) {
    this.stripes = stripes;
    this.slots = slots;
    this.clock = clock;
  }

  /** Takes what to run, under an index's lock, when the next due time has come nearer. */
  public void whenEarlier(Runnable action) {
    onEarlier = action;
  }

  void schedule(Index index, int slot, long deadline) {
    int tick = clock.tickAfter(deadline);
    index.setDue(slot, tick);
    note(tick);
  }

  private void note(int tick) {
    if (tick < earliest.get() && tick < earliest.getAndAccumulate(tick, Math::min)) {
      onEarlier.run();
    }
  }

  public boolean areAny() {
    int tick = earliest.get();
    return tick != TierClock.NO_TICK && tick <= clock.tick();
  }

  /** Returns for how many nanoseconds there will be none. */
  public long sleep() {
    return clock.sleepUntil(earliest.get());
  }

  /**
   * Returns some of the records that are due, without their values. Those that stay are due again.
   */
  public List<TierRecord> take() {
    List<TierRecord> due = new ArrayList<>();
    int now = clock.tick();
    earliest.set(
        TierClock.NO_TICK); // One that is set meanwhile is either seen here or noted later.
    for (int stripe = 0; stripe < stripes.all.length; stripe++) {
      Index index = stripes.all[stripe];
      int top = stripe;
      synchronized (index) {
        note(
            index.visitDue(
                now,
                slot -> slots.collectKey(index, slot, Stripes.codeOf(top, index.rank(slot)), due)));
      }
    }
    return due;
  }
}
