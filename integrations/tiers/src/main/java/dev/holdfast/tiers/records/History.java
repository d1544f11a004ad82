package dev.holdfast.tiers.records;

/**
 * Remembers about as many evicted keys as an {@link Index} has entries, by a few bits of each.
 * Without it, a new working set that probation cannot hold would never get a hit, and so never be
 * protected.
 */
final class History {
  /** Each number holds two marks: the later in its low half. */
  private Ints pairs = new Ints(0);

  void add(int rank, int entries) {
    int wanted = entries / 2 + 1;
    if (wanted > 2 * pairs.length() || wanted < pairs.length() - pairs.length() / 8) {
      pairs = new Ints(wanted);
    }
    int position = Index.scale(rank, pairs.length());
    pairs.set(position, pairs.get(position) << Character.SIZE | mark(rank));
  }

  boolean has(int rank) {
    int pair = pairs.length() == 0 ? 0 : pairs.get(Index.scale(rank, pairs.length()));
    return (char) pair == mark(rank) || pair >>> Character.SIZE == mark(rank);
  }

  void clear() {
    pairs = new Ints(0);
  }

  private static char mark(int rank) {
    return (char) (rank | 1 << (Character.SIZE - 1));
  }
}
