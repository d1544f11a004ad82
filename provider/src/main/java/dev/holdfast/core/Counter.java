package dev.holdfast.core;

/** What {@link Counters} count. */
public enum Counter {
  HITS,
  MISSES,
  PUTS,
  REMOVALS,
  EVICTIONS,
  EXPIRATIONS,
  OPEN_LEASES,
  /** No statistic: see {@link Headroom}. */
  NESTING,
  LOADS,
  LOAD_FAILURES,
  LOAD_NANOS
}
