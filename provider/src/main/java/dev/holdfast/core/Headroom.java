package dev.holdfast.core;

/**
 * Overflows the stack on purpose, before a write or a load begins, rather than let it overflow in
 * the middle of a commit. Only a thread that is recursing through the cache pays for the test. Its
 * depth is its own part of a striped counter, which needs no thread-local and can only err upwards.
 */
public final class Headroom {
  private static final int SUSPICIOUS_DEPTH = 4;
  private static final int FRAMES = 1024;

  private Headroom() {}

  /** Notes that this thread is about to run user code, which may call the cache again. */
  public static void enter(Counters counters) {
    counters.add(Counter.NESTING, 1);
  }

  public static void exit(Counters counters) {
    counters.add(Counter.NESTING, -1);
  }

  static void check(Counters counters) {
    if (counters.add(Counter.NESTING, 0) >= SUSPICIOUS_DEPTH) {
      descend(FRAMES);
    }
  }

  private static int descend(int frames) {
    return frames == 0 ? 0 : descend(frames - 1) + 1;
  }
}
