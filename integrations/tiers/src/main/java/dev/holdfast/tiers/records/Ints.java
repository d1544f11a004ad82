package dev.holdfast.tiers.records;

import java.util.Arrays;

/**
 * An array of numbers, in pages. A collector such as G1 rounds one large array up to whole regions,
 * which can double what it takes, and needs those regions in a row.
 */
final class Ints {
  private static final int PAGE_BITS = 12;
  private static final int PAGE = 1 << PAGE_BITS;

  private int[][] pages = {};
  private int length;

  Ints(int length) {
    extendTo(length);
  }

  int length() {
    return length;
  }

  int get(int position) {
    return pages[position >>> PAGE_BITS][position & (PAGE - 1)];
  }

  void set(int position, int value) {
    pages[position >>> PAGE_BITS][position & (PAGE - 1)] = value;
  }

  /** Adds zeros, or changes nothing if there is no memory for them. */
  void extendTo(int newLength) {
    int[][] longer = Arrays.copyOf(pages, (newLength + PAGE - 1) >>> PAGE_BITS);
    for (int page = length >>> PAGE_BITS; page < longer.length; page++) {
      int size = Math.min(PAGE, newLength - page * PAGE);
      longer[page] = page < pages.length ? Arrays.copyOf(pages[page], size) : new int[size];
    }
    pages = longer;
    length = newLength;
  }

  /** Copies as {@link System#arraycopy} does, so the two ranges may overlap. */
  void copy(int from, Ints target, int to, int count) {
    int start = from & (PAGE - 1);
    int targetStart = to & (PAGE - 1);
    if (count > 0 && Math.max(start, targetStart) + count <= PAGE) {
      System.arraycopy(
          pages[from >>> PAGE_BITS], start, target.pages[to >>> PAGE_BITS], targetStart, count);
      return;
    }
    for (int done = 0; done < count; done++) {
      int offset = to > from ? count - 1 - done : done;
      target.set(to + offset, get(from + offset));
    }
  }
}
