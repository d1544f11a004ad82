package dev.holdfast.core;

/**
 * Overflows the stack on purpose, before a write or a load begins, rather than let it overflow in
 * the middle of a commit. Only a thread that is recursing through the cache pays for the test. Its
 * depth is its own part of a striped counter, which needs no thread-local and can only err upwards.
 *
 * <p>Code that gives up a claim or fails a load may first run at the very end of the stack. It
 * therefore uses no lambda, whose first call needs far more stack than any margin.
 */
public final class Headroom {
  private static final int SUSPICIOUS_DEPTH = 4;

  /** The margin grows with the depth, so that it stays a fraction of the stack already in use. */
  private static final int FRAMES_PER_LEVEL = 64;

  private static final int MAX_FRAMES = 2048;

  private Headroom() {}

  /** Notes that this thread is about to run user code, which may call the cache again. */
  public static void enter(Counters counters) {
    counters.add(Counter.NESTING, 1);
  }

  public static void exit(Counters counters) {
    counters.add(Counter.NESTING, -1);
  }

  static void check(Counters counters) {
    long depth = counters.add(Counter.NESTING, 0);
    if (depth >= SUSPICIOUS_DEPTH) {
      descend((int) Math.min(MAX_FRAMES, depth * FRAMES_PER_LEVEL));
    }
  }

  private static int descend(int frames) {
    return frames == 0 ? 0 : descend(frames - 1) + 1;
  }
}
