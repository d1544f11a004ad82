package dev.holdfast;

/** How a cache's Redis servers are doing, as this node last saw them. */
public enum RedisState {
  /** The cache is local, or closed. */
  NONE,

  /** Every master answers. */
  UP,

  /** A master has refused a write for lack of memory within the last five seconds. */
  FULL,

  /** A master is unreachable, hung or loading, or the cache is still bypassed after an outage. */
  DOWN
}
