package dev.holdfast.core.entry;

import dev.holdfast.runtime.Housekeeper;
import dev.holdfast.store.Draft;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Gives entries their deadlines and answers questions about them. It takes no lock. */
public final class Deadlines {
  /** How long a refresh may wait for its turn before a read asks for another. */
  private static final long REFRESH_WAIT = TimeUnit.MINUTES.toNanos(1);

  /** How soon a read may try again after a refresh that failed or lost. */
  private static final long REFRESH_RETRY = TimeUnit.SECONDS.toNanos(1);

  public final Clock clock;
  private final Timing timing;
  private final boolean alwaysFull;

  public Deadlines(Timing timing) {
    this.clock = timing.clock();
    this.timing = timing;
    this.alwaysFull = timing.maxAge() != Clock.NEVER || timing.refreshAfter() != Clock.NEVER;
  }

  public boolean isLive(Entry<?, ?> entry) {
    return clock.isLive(entry);
  }

  /** Returns when the entry is to leave the table: at its deadline, or after the grace period. */
  private long reclaimAt(Entry<?, ?> entry) {
    return Clock.add(entry.deadline(), timing.grace());
  }

  /** Returns when the entry is to lapse, or if it has done so, to leave the table. */
  long nextChange(TimedEntry<?, ?> entry) {
    return entry.hasLapsed() ? reclaimAt(entry) : entry.deadline();
  }

  /** Returns whether the entry is live, or may still stand in for a failed load. */
  public boolean isInGrace(Entry<?, ?> entry) {
    return clock.isAhead(reclaimAt(entry));
  }

  /** Returns whether the draft needs what only a {@link FullEntry} has. */
  public boolean needsFullEntry(Draft<?, ?> draft) {
    return alwaysFull
        || draft.weight() > Entry.MAX_WEIGHT
        || (draft.hasOwnTtl() && timing.renewedByReads());
  }

  /**
   * Makes the smallest kind of entry that can hold the draft.
   *
   * @param timedLike the entry whose deadline this one inherits, if any
   */
  public <K, V> Entry<K, V> newEntry(
      Draft<K, V> draft, int hash, long deadline, @Nullable Entry<K, V> timedLike) {
    boolean staysFixed = timedLike instanceof FullEntry<?, ?> old && old.limit == FullEntry.FIXED;
    if (staysFixed || needsFullEntry(draft)) {
      long limit = staysFixed || draft.hasOwnTtl() ? FullEntry.FIXED : clock.after(timing.maxAge());
      long refreshAt = clock.after(timing.refreshAfter());
      return new FullEntry<>(
          draft.key(), hash, draft.value(), draft.weight(), deadline, limit, refreshAt);
    }
    int weight = (int) draft.weight();
    return deadline != Clock.NEVER || timing.renewedByReads()
        ? new TimedEntry<>(draft.key(), hash, draft.value(), weight, deadline)
        : new Entry<>(draft.key(), hash, draft.value(), weight);
  }

  /** Makes an entry for a value that is not stored, and that may have expired on arrival. */
  public <K, V> Entry<K, V> unstored(K key, int hash, V value, boolean expired) {
    return expired
        ? new TimedEntry<>(key, hash, value, 0, clock.now())
        : new Entry<>(key, hash, value, 0);
  }

  /**
   * Gives an entry that was just read a new time to live; returns true if its deadline came
   * forward. A long one is counted from the last tick, so a hot entry is written once a tick.
   *
   * @param evenIfDue whether a deadline that has passed since the read moves too, as under a claim
   */
  public boolean renew(TimedEntry<?, ?> entry, long ttl, boolean evenIfDue) {
    long limit = entry instanceof FullEntry<?, ?> full ? full.limit : Clock.NEVER;
    while (limit != FullEntry.FIXED) {
      long old = entry.deadline;
      long rough = clock.roughlyAfter(ttl);
      long renewed = Math.min(limit, rough < 0 ? clock.after(ttl) : rough);
      boolean closeEnough =
          rough < 0 ? renewed == old : renewed <= old && old - renewed < Housekeeper.MARGIN;
      if (old < 0 || closeEnough || !(evenIfDue || clock.isAhead(old))) {
        return false;
      }
      if (entry.moveDeadline(old, renewed)) {
        return renewed < old;
      }
    }
    return false;
  }

  public boolean isRefreshDue(Entry<?, ?> entry) {
    return entry instanceof FullEntry<?, ?> full && !clock.isRoughlyAhead(full.refreshAt);
  }

  /** Returns true to just one of the readers who find the entry due for a refresh. */
  public boolean takeRefresh(Entry<?, ?> entry) {
    FullEntry<?, ?> full = (FullEntry<?, ?>) entry;
    long due = full.refreshAt;
    return !clock.isAhead(due) && full.postponeRefresh(due, clock.after(REFRESH_WAIT));
  }

  /** Lets reads ask again for a refresh: after a pause if it has been tried, or else at once. */
  public void reopenRefresh(Entry<?, ?> entry, boolean tried) {
    ((FullEntry<?, ?>) entry).refreshAt =
        tried ? clock.after(Math.min(REFRESH_RETRY, timing.refreshAfter())) : 0;
  }

  /** Returns the nanoseconds left, {@link Clock#NEVER} for ever, and below 0 once expired. */
  public long timeToLive(Entry<?, ?> entry) {
    long deadline = entry.deadline();
    if (deadline == Clock.NEVER) {
      return Clock.NEVER;
    }
    long left = deadline - clock.now();
    return left > 0 ? left : Math.min(left, -1);
  }
}
