package dev.holdfast.benchmarks.cli;

import java.util.List;

/** A kind of result: its file's name, its unit, and what names its rows. */
public enum Measurement {
  THROUGHPUT("Millions of operations a second", "workload", "threads"),
  ALLOCATION("Bytes allocated by an operation", "workload", "threads"),
  LATENCY("Nanoseconds for an operation under churn", "threads", "percentile"),
  SCALE("Nanoseconds for each entry", "operation", "entries"),
  LONG_CACHE("LongCache at 95% reads", "figure", "threads"),
  TIERS("Thousands of calls a second; to reopen, thousands of entries", "tier", "entries", "call"),
  FOOTPRINT("Bytes, keys and values apart", "case"),
  HIT_RATIO("Hits, percent", "trace", "size"),
  HIT_RATIO_WEIGHTED("Hits with weighted entries, percent", "trace", "size"),
  HIT_RATIO_THREADED("Hits on several threads, percent", "trace", "size"),
  HIT_RATIO_TRAFFIC("Hits on generated traffic, percent", "traffic", "size"),
  HIT_RATIO_WORST("Hits on the traffic that fell furthest under LRU, percent", "traffic", "seed"),
  BUDGET("Hits with all traces in one budget, percent", "budget"),
  BUDGET_SHARES("What each cache holds, percent of the budget", "played"),
  FORECAST("Mean error of the estimated hit ratio, in points", "trace");

  private final String unit;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> headings;

  Measurement(String unit, String... headings) {
    this.unit = unit;
    this.headings = List.of(headings);
  }

  public String unit() {
    return unit;
  }

  public Grid newGrid() {
    return new Grid(headings);
  }
}
