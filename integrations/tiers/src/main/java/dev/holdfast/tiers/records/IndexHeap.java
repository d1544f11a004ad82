package dev.holdfast.tiers.records;

import java.util.concurrent.atomic.AtomicLong;

/**
 * The heap that all tiers' indexes take together. A large tier of small entries could fill the heap
 * with its index alone, and a persistent one would do so again at each start.
 */
final class IndexHeap {
  private static final long MOST = Runtime.getRuntime().maxMemory() / 2;

  private static final AtomicLong taken = new AtomicLong();

  private IndexHeap() {}

  static void exchange(int[] old, int[] fresh) {
    taken.addAndGet((long) Integer.BYTES * (fresh.length - old.length));
  }

  static boolean isSpent() {
    return taken.get() >= MOST;
  }
}
