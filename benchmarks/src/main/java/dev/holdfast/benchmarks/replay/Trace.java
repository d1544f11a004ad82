package dev.holdfast.benchmarks.replay;

import java.util.Arrays;

/** A sequence of requests. Keys are numbered from 0 in order of first use. */
final class Trace {
  private final int[] requests;
  private final Long[] keys;

  Trace(int[] requests) {
    this.requests = requests;
    this.keys = new Long[Arrays.stream(requests).max().orElse(-1) + 1];
    Arrays.setAll(keys, Long::valueOf);
  }

  int length() {
    return requests.length;
  }

  int distinctKeys() {
    return keys.length;
  }

  int number(int position) {
    return requests[position];
  }

  Long key(int position) {
    return keys[requests[position]];
  }

  double percent(long hits) {
    return 100.0 * (double) hits / requests.length;
  }
}
