package dev.holdfast;

/** How a full cache chooses what to evict. */
public enum EvictionPolicy {
  /** A segmented LRU that tunes itself and survives scans and loops. Hits take no lock. */
  ADAPTIVE,
  /**
   * An entry moves to the front on every {@code gets-per-promote}-th get, and a full segment frees
   * {@code shrink-ratio} of itself. With one segment, 1 and 0 this is exact LRU.
   */
  LRU,
  /** Probation and protected lists split by {@code probation-ratio}; a hit promotes. */
  SLRU,
  /** Each entry has an ageing hit counter, and the least used of a small group goes. */
  LFU,
  /** A full segment is emptied whole, and reads keep no books. */
  PURGE
}
