package dev.holdfast.stress.soak;

import java.util.random.RandomGenerator;

/** One kind of cache, the calls that the soak makes on it, and what must hold of it. */
interface Workload {
  /** Makes one call, or a few. Many threads do so at once. */
  void step(RandomGenerator random) throws Exception;

  /** Once all threads have stopped, checks the outcome and closes the cache. */
  void finish();
}
