package dev.holdfast.core;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.EntryQueue;
import dev.holdfast.core.table.Keys;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.IntFunction;

/**
 * Fits the number of segments to the number of entries that the cache has room for. A bound does
 * not tell that by itself, since an entry may weigh anything, and a policy that sees only a few
 * entries loses hits. A cache also starts as one segment, and stays so while it is small and its
 * lock is quiet, which keeps thousands of caches cheap.
 *
 * <p>Tables stay as they are, so readers never notice. Writers wait while the entries move to new
 * policies and timers; there are never many, since a large cache has all its segments already.
 */
final class Regrouping<K, V> {
  private static final int SMALL = 512;

  private final Segments<K, V> segments;
  private final Budget budget;
  private final Shares<K, V> shares;
  private final int most;

  Regrouping(Segments<K, V> segments, Budget budget, Shares<K, V> shares, int most) {
    this.segments = segments;
    this.budget = budget;
    this.shares = shares;
    this.most = most;
  }

  /** Regroups if another number of segments would serve clearly better. Takes the locks. */
  void review() {
    Segment<K, V>[] present = segments.all();
    double room = entriesThatFit(present);
    int wanted = Sizing.segmentsFor((long) room, most);
    boolean tooFew =
        wanted > present.length && (segments.size() >= SMALL || present[0].isContended());
    boolean tooMany = Sizing.segmentsFor((long) (2 * room), most) < present.length;
    if (tooFew || tooMany) {
      regroup(present, segments.create(wanted));
      shares.equalize();
    }
  }

  /** Counts only the entries that the policies see, which those that weigh nothing are not. */
  private double entriesThatFit(Segment<K, V>[] present) {
    long entries = 0;
    long weight = 0;
    for (Segment<K, V> segment : present) {
      entries += segment.size - segment.weightless;
      weight += segment.weight;
    }
    // They are read without the locks, and entries that weigh 1 should count exactly.
    double meanWeight = entries <= 0 ? 1 : Math.rint((double) weight / (double) entries);
    return Math.max((double) entries, (double) budget.bound() / Math.max(1, meanWeight));
  }

  /** Locks are taken in order, old before new, and no other code holds two. */
  private void regroup(Segment<K, V>[] old, Segment<K, V>[] fresh) {
    old[0].lock.lock();
    if (!old[0].lock.keepIfCurrent()) {
      return;
    }
    for (int i = 1; i < old.length; i++) {
      old[i].lock.lock();
    }
    for (Segment<K, V> segment : fresh) {
      segment.lock.lock();
    }
    try {
      move(old, fresh);
      segments.publish(fresh);
    } finally {
      for (Segment<K, V> segment : old) {
        segment.lock.retired = segments.all() != old;
        segment.lock.unlock();
      }
      unlockAll(fresh, 0);
    }
  }

  /** Unlocking reports timers, and one report's failure must leave no segment locked. */
  private void unlockAll(Segment<K, V>[] locked, int from) {
    if (from < locked.length) {
      try {
        locked[from].unlock();
      } finally {
        unlockAll(locked, from + 1);
      }
    }
  }

  private void move(Segment<K, V>[] old, Segment<K, V>[] fresh) {
    IntFunction<Segment<K, V>> byHash = hash -> fresh[Keys.index(hash, fresh.length)];
    for (Segment<K, V> segment : fresh) {
      segment.takeOver();
    }
    for (Segment<K, V> segment : old) {
      if (segment.inFlight != null) {
        segment.inFlight.moveTo(hash -> byHash.apply(hash).inFlight());
      }
      if (segment.references != null) {
        segment.references.moveTo(hash -> byHash.apply(hash).references());
      }
    }
    for (int queue = 0; queue < old[0].policy.queues().size(); queue++) {
      moveQueue(old, queue, byHash);
    }
    for (Segment<K, V> segment : fresh) {
      segment.publishHotMark();
    }
  }

  /** Takes from each old segment in turn, so that entries of an age stay together. */
  private void moveQueue(Segment<K, V>[] old, int queue, IntFunction<Segment<K, V>> byHash) {
    Queue<EntryQueue<K, V>> sources = new ArrayDeque<>();
    for (Segment<K, V> segment : old) {
      sources.add(segment.policy.queues().get(queue));
    }
    while (!sources.isEmpty()) {
      EntryQueue<K, V> source = sources.remove();
      Entry<K, V> entry = source.oldest();
      if (entry != null) {
        source.remove(entry);
        Segment<K, V> segment = byHash.apply(entry.hash);
        segment.policy.adopt(entry, queue, segment.capacity());
        sources.add(source);
      }
    }
  }
}
