package dev.holdfast.benchmarks.traffic;

import java.util.function.ObjLongConsumer;
import java.util.random.RandomGenerator;

/**
 * One stream of calls, for a cache of any size. It never sees the answers, so every cache gets the
 * same calls.
 *
 * @param counted whether its lookups are part of the hit ratio
 */
record Source(String description, Starter starter, boolean counted) {

  interface Starter {
    Steps start(int size, RandomGenerator random, ObjLongConsumer<Call> cache);
  }

  interface Steps {
    void next();
  }

  Source(String description, Starter starter) {
    this(description, starter, true);
  }

  /** Returns the same stream as a background to what is measured. */
  Source uncounted() {
    return new Source(description, starter, false);
  }
}
