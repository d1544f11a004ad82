package dev.holdfast.runtime;

/**
 * How many claims, loads and hooks a thread is in the middle of, in all caches.
 *
 * <p>User code may recurse through a cache for as long as its stack lasts, as a memoized function
 * does. A thread that is several calls deep therefore {@linkplain #checkStack probes} its stack
 * before it begins a write or a load, so that an overflow strikes there and not inside a commit.
 */
public final class Nesting {
  private static final int SUSPICIOUS_DEPTH = 4;

  /** The probe grows with the depth, so that it stays a fraction of the stack already in use. */
  private static final int FRAMES_PER_LEVEL = 16;

  private static final int MAX_FRAMES = 512;

  /** An array, so that no thread refers to a class of this jar. */
  private static final ThreadLocal<int[]> DEPTH = ThreadLocal.withInitial(() -> new int[1]);

  private Nesting() {}

  public static void enter() {
    DEPTH.get()[0]++;
  }

  public static void exit() {
    DEPTH.get()[0]--;
  }

  /** Returns whether this thread may be holding something that others wait for. */
  public static boolean isInside() {
    return depth() > 0;
  }

  static int depth() {
    return DEPTH.get()[0];
  }

  /** Throws {@link StackOverflowError} now, if it might be thrown halfway through a change. */
  public static void checkStack() {
    int depth = depth();
    if (depth >= SUSPICIOUS_DEPTH) {
      descend((int) Math.min(MAX_FRAMES, (long) depth * FRAMES_PER_LEVEL), 1, 2, 3, 4, 5, 6, 7, 8);
    }
  }

  /** The numbers outlive the call, so even a compiled frame is large. */
  private static long descend(
      int frames, long a, long b, long c, long d, long e, long f, long g, long h) {
    if (frames == 0) {
      return 0;
    }
    long below = descend(frames - 1, b, c, d, e, f, g, h, a);
    return ((((below ^ a) * b + c) * d + e) * f + g) * h;
  }
}
