package dev.holdfast.runtime;

/** What {@link Counters} count. */
public enum Counter {
  HITS,
  MISSES,
  PUTS,
  REMOVALS,
  EVICTIONS,
  EXPIRATIONS,
  OPEN_LEASES,
  OUTDATED,

  LOADS,
  LOAD_FAILURES,
  LOAD_NANOS
}
