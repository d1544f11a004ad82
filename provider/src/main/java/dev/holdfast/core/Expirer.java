package dev.holdfast.core;

import dev.holdfast.RemovalCause;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Takes one segment's expired entries out, in two steps. At its deadline an entry lapses, which is
 * counted and announced; after the grace period, usually none, it is reclaimed. A claimed entry is
 * left to its claim. Methods hold the segment lock unless they say that they take it.
 */
final class Expirer<K, V> {
  private static final int SWEEP_BATCH = 256;

  private final Segment<K, V> segment;

  /** Null until some entry has a deadline. */
  private volatile @Nullable TimerWheel<K, V> wheel;

  Expirer(Segment<K, V> segment) {
    this.segment = segment;
  }

  void schedule(TimedEntry<K, V> entry) {
    long time = entry.hasLapsed() ? segment.core.deadlines.reclaimAt(entry) : entry.deadline();
    if (time != Clock.NEVER) {
      TimerWheel<K, V> timers = wheel;
      if (timers == null) {
        timers = new TimerWheel<>();
        wheel = timers;
        segment.later(segment.core.upkeep::start);
      }
      timers.schedule(entry, time);
    }
  }

  /** Drops the wheel of a segment that has been emptied. */
  void clear() {
    wheel = null;
  }

  /** Takes the lock and moves an entry whose deadline has come forward. */
  void reschedule(TimedEntry<K, V> entry) {
    segment.lock();
    try {
      if (!entry.isRetired()) {
        TimerWheel.cancel(entry);
        schedule(entry);
      }
    } finally {
      segment.unlock();
    }
  }

  /** Takes the lock and expires a batch of what is due; returns true if there may be more. */
  boolean sweep(long now, Executor choreRunner) {
    if (wheel == null || !segment.lockSoon()) {
      return false;
    }
    try {
      TimerWheel<K, V> timers = wheel;
      return timers != null && sweep(timers, now);
    } finally {
      segment.unlock(choreRunner);
    }
  }

  private boolean sweep(TimerWheel<K, V> timers, long now) {
    timers.advance(now);
    for (int swept = 0; swept < SWEEP_BATCH; swept++) {
      TimedEntry<K, V> entry = timers.poll();
      if (entry == null) {
        return false;
      }
      if (entry.deadline() > now || !expire(entry, false)) {
        schedule(entry);
      }
    }
    return true;
  }

  /** Lets an unclaimed entry lapse if it is due, and returns true if that removed it. */
  boolean expire(TimedEntry<K, V> entry, boolean evenInGrace) {
    if (entry.pins() > 0 && segment.claimOn(entry.key, entry.hash) != null) {
      return false;
    }
    Core<K, V> core = segment.core;
    if (core.lapse(entry) && core.owner.hearsExpiry()) {
      Claim<K, V> claim = segment.claimsLocked().grant(entry.key, entry.hash, entry, null);
      segment.later(() -> core.upkeep.announce(claim));
    }
    return reclaimIfLapsed(entry, evenInGrace);
  }

  /** Removes an entry that has lapsed and is past its grace period; returns whether it did. */
  boolean reclaimIfLapsed(Entry<K, V> entry, boolean evenInGrace) {
    Deadlines deadlines = segment.core.deadlines;
    if (!entry.hasLapsed()
        || entry.isRetired()
        || (!evenInGrace && deadlines.clock.isAhead(deadlines.reclaimAt(entry)))) {
      return false;
    }
    segment.remove(entry, RemovalCause.EXPIRED);
    return true;
  }
}
