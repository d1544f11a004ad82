package dev.holdfast.core.policy;

import dev.holdfast.core.entry.Entry;

/**
 * What the adaptive policy keeps in {@link Entry#hits}. Hits write it without a lock, and a lost
 * update misplaces one entry.
 *
 * <pre>
 *   1 bit                1 bit                      3 bits   2 bits
 *   has been protected   was asked for, then put    uses     chances
 * </pre>
 */
final class Notes {
  static final int MAX_USES = 7;

  private static final int MAX_CHANCES = 3;
  private static final int USES_SHIFT = 2;
  private static final int ASKED = 1 << 5;
  private static final int PROTECTED = 1 << 6;

  private Notes() {}

  static int uses(Entry<?, ?> entry) {
    return (entry.hits >> USES_SHIFT) & MAX_USES;
  }

  static int chances(Entry<?, ?> entry) {
    return entry.hits & MAX_CHANCES;
  }

  /** Sets both counts, each up to its limit. */
  static void count(Entry<?, ?> entry, int uses, int chances) {
    int counts = Math.min(uses, MAX_USES) << USES_SHIFT | Math.min(chances, MAX_CHANCES);
    entry.hits = (byte) ((entry.hits & (ASKED | PROTECTED)) | counts);
  }

  static boolean wasAsked(Entry<?, ?> entry) {
    return (entry.hits & ASKED) != 0;
  }

  static void setAsked(Entry<?, ?> entry) {
    entry.hits = (byte) (entry.hits | ASKED);
  }

  static boolean wasProtected(Entry<?, ?> entry) {
    return (entry.hits & PROTECTED) != 0;
  }

  static void setProtected(Entry<?, ?> entry) {
    entry.hits = (byte) (entry.hits | PROTECTED);
  }
}
