package dev.holdfast.tiers.records;

import java.util.concurrent.atomic.AtomicLong;

/**
 * The heap that all tiers' indexes take together. A large tier of small entries could fill the heap
 * with its index alone, and a persistent one would do so again at each start.
 */
final class IndexHeap {
  /** With their {@link History histories}, that is half. */
  private static final long MOST = Runtime.getRuntime().maxMemory() / 16 * 7;

  private static final AtomicLong taken = new AtomicLong();

  private IndexHeap() {}

  static void exchange(int oldLength, int newLength) {
    if (newLength != oldLength) {
      taken.addAndGet((long) Integer.BYTES * (newLength - oldLength));
    }
  }

  static boolean isSpent() {
    return taken.get() >= MOST;
  }
}
