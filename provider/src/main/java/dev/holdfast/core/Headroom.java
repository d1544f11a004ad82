package dev.holdfast.core;

/**
 * Overflows the stack on purpose, before a write begins, rather than let it overflow in the middle
 * of a commit. Only a thread that may be recursing through the cache pays for the test.
 */
final class Headroom {
  /** With this many claims, loads or hooks in flight in one place, they may be nested. */
  private static final int SUSPICIOUS = 4;

  private static final int FRAMES = 512;

  private Headroom() {}

  static void checkIfCrowded(int inFlight) {
    if (inFlight >= SUSPICIOUS) {
      descend(FRAMES);
    }
  }

  private static int descend(int frames) {
    return frames == 0 ? 0 : descend(frames - 1) + 1;
  }
}
