package dev.holdfast.core;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.runtime.Backlog;
import org.jspecify.annotations.Nullable;

/** One cache as its {@link SharedBudget} sees it. */
final class Member {
  final Budget budget;
  final Forecast forecast;

  private final Segments<?, ?> segments;
  private final Evictor<?, ?> evictor;
  private final Shares<?, ?> segmentShares;
  private final Expirer<?, ?> expirer;
  private final Backlog backlog;

  // Kept by Sharing: fading means of the forecast's slopes, and fading greatest weights.
  double loss;
  double gain;
  double farGain;
  double peak;
  double heaviest;
  double callsSinceRead;

  /** The most entries since the segments were last shrunk. */
  private long mostEntries;

  Member(
      Budget budget,
      Segments<?, ?> segments,
      Evictor<?, ?> evictor,
      Shares<?, ?> segmentShares,
      Expirer<?, ?> expirer,
      Backlog backlog) {
    this.budget = budget;
    this.forecast = segments.forecast;
    this.segments = segments;
    this.evictor = evictor;
    this.segmentShares = segmentShares;
    this.expirer = expirer;
    this.backlog = backlog;
  }

  long entries() {
    return segments.size();
  }

  long share() {
    return budget.bound();
  }

  /** Evicts nothing: the next writer who needs the room takes it. */
  void setShare(long share) {
    budget.setShare(share);
    segmentShares.followBound();
    forecast.refit();
    // Tables do not shrink by themselves, and the room has gone to another cache.
    long entries = entries();
    boolean shrunk = entries < mostEntries - mostEntries / 4 && segments.tryShrink();
    mostEntries = shrunk ? entries : Math.max(mostEntries, entries);
  }

  /** Evicts about so much, for any cache's writer; returns false if it cannot without waiting. */
  boolean giveUp(long bytes, @Nullable Entry<?, ?> spared) {
    // Values whose hooks have yet to run are still on the heap.
    return !backlog.isBusy() && evictor.giveUp(bytes, spared, this::runChores);
  }

  private void runChores(Runnable chores) {
    (expirer.runsUserCode() ? backlog : Segment.AT_ONCE).execute(chores);
  }
}
