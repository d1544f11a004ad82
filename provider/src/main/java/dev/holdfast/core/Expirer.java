package dev.holdfast.core;

import dev.holdfast.RemovalCause;
import dev.holdfast.core.entry.Deadlines;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.TimedEntry;
import dev.holdfast.core.entry.Timers;
import dev.holdfast.runtime.Counter;
import dev.holdfast.runtime.Counters;
import java.util.function.Consumer;

/**
 * Takes expired entries out, in two steps. At its deadline an entry lapses, which is counted and
 * announced; after the grace period, usually none, it is reclaimed. A claimed entry is left to its
 * claim. Methods that take a segment hold its lock.
 */
final class Expirer<K, V> {
  private final Deadlines deadlines;
  private final Releases<K, V> releases;
  private final Counters counters;
  private final Audience<K, V> audience;
  private final Consumer<Claim<K, V>> announcer;

  /** Takes what sees to it, outside the lock, that a claim's unannounced expiry is announced. */
  Expirer(
      Deadlines deadlines,
      Releases<K, V> releases,
      Counters counters,
      Audience<K, V> audience,
      Consumer<Claim<K, V>> announcer) {
    this.deadlines = deadlines;
    this.releases = releases;
    this.counters = counters;
    this.audience = audience;
    this.announcer = announcer;
  }

  /** Returns whether expiry can lead to a listener or a hook. */
  boolean runsUserCode() {
    return audience.hearsExpiry() || releases.areExpected();
  }

  /** Marks a due entry as lapsed and counts it; true only for the call that does so. */
  boolean lapse(TimedEntry<K, V> entry) {
    boolean first = entry.lapse(deadlines.clock.now());
    if (first) {
      counters.count(Counter.EXPIRATIONS);
    }
    return first;
  }

  /** Deals with up to so many of the timers that are due, and returns their number. */
  int sweep(Segment<K, V> segment, long now, int most) {
    Timers<K, V> timers = segment.timers;
    for (int swept = 0; swept < most; swept++) {
      if (timers == null || !timers.isDue(now)) {
        return swept;
      }
      TimedEntry<K, V> entry = timers.poll();
      if (entry == null) {
        continue;
      }
      try {
        if (entry.deadline() <= now) {
          expire(segment, entry, /* evenInGrace= */ false);
        }
      } finally {
        if (!entry.isRetired()) {
          segment.schedule(entry);
        }
      }
    }
    return most;
  }

  /** Takes out an evictor's victim that has expired anyway, and returns whether it did. */
  boolean reclaimIfExpired(Segment<K, V> segment, Entry<K, V> victim) {
    return !deadlines.isLive(victim)
        && expire(segment, (TimedEntry<K, V>) victim, /* evenInGrace= */ true);
  }

  private boolean expire(Segment<K, V> segment, TimedEntry<K, V> entry, boolean evenInGrace) {
    Claim<K, V> claim = segment.claimOn(entry);
    if (claim != null && claim.holder != null) {
      return false;
    }
    if (lapse(entry) && audience.hearsExpiry()) {
      Claim<K, V> announcing = claim != null ? claim : segment.inFlight().newClaim(entry);
      entry.pin();
      announcing.unannounced = entry;
      segment.later(() -> announcer.accept(announcing));
    }
    return reclaimIfLapsed(segment, entry, evenInGrace);
  }

  /** Removes an entry that has lapsed and is past its grace period; returns whether it did. */
  boolean reclaimIfLapsed(Segment<K, V> segment, Entry<K, V> entry, boolean evenInGrace) {
    if (!entry.hasLapsed() || entry.isRetired() || (!evenInGrace && deadlines.isInGrace(entry))) {
      return false;
    }
    segment.remove(entry);
    releases.retire(segment, entry, RemovalCause.EXPIRED);
    return true;
  }
}
