package dev.holdfast.tiers.records;

/**
 * Remembers about as many evicted keys as an {@link Index} has entries, by a few bits of each.
 * Without it, a new working set that probation cannot hold would never get a hit, and so never be
 * protected.
 */
final class History {
  private char[] marks = {};

  void add(int rank, int entries) {
    if (entries >= 2 * marks.length || entries + 1 < marks.length - marks.length / 8) {
      marks = new char[entries + 1];
    }
    marks[Index.scale(rank, marks.length)] = mark(rank);
  }

  boolean has(int rank) {
    return marks.length > 0 && marks[Index.scale(rank, marks.length)] == mark(rank);
  }

  void clear() {
    marks = new char[0];
  }

  private static char mark(int rank) {
    return (char) (rank | 1 << (Character.SIZE - 1));
  }
}
