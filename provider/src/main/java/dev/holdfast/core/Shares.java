package dev.holdfast.core;

import java.util.Arrays;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Divides the {@link Budget} among the segments.
 *
 * <p>Shares limit nothing while there is room. Once the cache is full, a segment at its share
 * evicts its own entries, and one below its share grows at the expense of the segment that is
 * furthest above. Shares are equal unless insertions are lopsided, when they drift after them, so
 * keys that all land in one segment come to fill the cache.
 */
final class Shares<K, V> {
  /** Enough insertions in one segment for a lopsided count not to be chance. */
  private static final int SAMPLE = 512;

  private final Segments<K, V> segments;
  private final Budget budget;

  /** Guards the writing of shares, and of each segment's demand at the last sharing. */
  private final ReentrantLock sharing = new ReentrantLock();

  Shares(Segments<K, V> segments, Budget budget) {
    this.segments = segments;
    this.budget = budget;
  }

  /** Starts afresh, after a change of the bound or of the segments. */
  void equalize() {
    sharing.lock();
    try {
      Segment<K, V>[] all = segments.all();
      for (int i = 0; i < all.length; i++) {
        all[i].share = budget.equalShare(i, all.length);
      }
    } finally {
      sharing.unlock();
    }
  }

  /** Keeps the proportions across a small change of the bound. */
  void followBound() {
    sharing.lock();
    try {
      Segment<K, V>[] all = segments.all();
      double before = Arrays.stream(all).mapToDouble(segment -> (double) segment.share).sum();
      for (int i = 0; i < all.length; i++) {
        all[i].share =
            before < all.length
                ? budget.equalShare(i, all.length)
                : (long) ((double) all[i].share / before * (double) budget.bound());
      }
    } finally {
      sharing.unlock();
    }
  }

  /** Hears, under its lock, of an insertion into the full cache, and now and then revises. */
  void noteCrowding(Segment<K, V> segment) {
    long recent = demand(segment) - segment.demandAtLastSharing;
    if (recent >= Math.max(SAMPLE, segment.size / 2) && sharing.tryLock()) {
      try {
        revise(segments.all());
      } finally {
        sharing.unlock();
      }
    }
  }

  /** Counts the entries that wanted room: those that stay or were evicted, not those that left. */
  private static long demand(Segment<?, ?> segment) {
    return segment.evictions + segment.size;
  }

  private void revise(Segment<K, V>[] all) {
    long[] recent = new long[all.length];
    int busiest = 0;
    for (int i = 0; i < all.length; i++) {
      long demand = demand(all[i]);
      recent[i] = Math.max(0, demand - all[i].demandAtLastSharing);
      all[i].demandAtLastSharing = demand;
      busiest = recent[i] > recent[busiest] ? i : busiest;
    }
    double total = (double) Arrays.stream(recent).sum();
    double mean = total / all.length;
    boolean even = Arrays.stream(recent).allMatch(count -> count >= mean / 2 && count <= mean * 2);
    long bound = budget.bound();
    long left = bound;
    for (int i = 0; i < all.length; i++) {
      long earned = (long) ((double) bound * ((double) recent[i] / total));
      all[i].share = even ? budget.equalShare(i, all.length) : all[i].share / 2 + earned / 2;
      left -= all[i].share;
    }
    all[busiest].share += left;
  }
}
