package dev.holdfast.benchmarks.traffic;

import static java.util.Comparator.comparingLong;

import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.ObjLongConsumer;
import java.util.random.RandomGenerator;

/**
 * Keys with a short life, such as tokens, sessions and rate limits: one is made at each step, and
 * may be read some steps later.
 *
 * @param gap the steps before each read, in multiples of the cache's size
 * @param varying whether a gap is drawn evenly from up to that many steps
 * @param shareRead the share of keys that are read at all
 */
record Tokens(Call make, Call read, int reads, double gap, boolean varying, double shareRead) {

  /** Keys that are put, and then read once after a fixed gap. */
  static Tokens readBy(Call read, double gap) {
    return new Tokens(Call.PUT, read, 1, gap, false, 1);
  }

  Tokens madeBy(Call call) {
    return new Tokens(call, read, reads, gap, varying, shareRead);
  }

  Tokens times(int count) {
    return new Tokens(make, read, count, gap, varying, shareRead);
  }

  Tokens atRandom() {
    return new Tokens(make, read, reads, gap, true, shareRead);
  }

  Tokens only(double share) {
    return new Tokens(make, read, reads, gap, varying, share);
  }

  Source source() {
    String description =
        Sources.format(
            "tokens (%s; %.0f%% get %d × %s %s %.2fc)",
            make.title(), 100 * shareRead, reads, read.title(), varying ? "within" : "after", gap);
    return new Source(description, (size, random, cache) -> new Lives(this, size, random, cache));
  }

  private record Read(long step, long key, int left) {}

  private static final class Lives implements Source.Steps {
    private final Queue<Read> due = new PriorityQueue<>(comparingLong(Read::step));
    private final Tokens tokens;
    private final long gap;
    private final RandomGenerator random;
    private final ObjLongConsumer<Call> cache;
    private long step;

    Lives(Tokens tokens, int size, RandomGenerator random, ObjLongConsumer<Call> cache) {
      this.tokens = tokens;
      this.gap = Sources.count(tokens.gap, size);
      this.random = random;
      this.cache = cache;
    }

    @Override
    public void next() {
      cache.accept(tokens.make, step);
      if (random.nextDouble() < tokens.shareRead) {
        schedule(step, tokens.reads);
      }
      while (!due.isEmpty() && due.element().step() == step) {
        Read read = due.remove();
        cache.accept(tokens.read, read.key());
        schedule(read.key(), read.left() - 1);
      }
      step++;
    }

    private void schedule(long key, int reads) {
      if (reads > 0) {
        due.add(new Read(step + (tokens.varying ? 1 + random.nextLong(gap) : gap), key, reads));
      }
    }
  }
}
