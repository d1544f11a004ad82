package dev.holdfast.benchmarks.traffic;

import static java.util.stream.Collectors.joining;

import java.util.List;

/**
 * Sources that take a step each in turn.
 *
 * @param length the number of steps, in multiples of the cache's size
 */
record Phase(int length, List<Source> sources) {
  static Phase of(int length, Source... sources) {
    return new Phase(length, List.of(sources));
  }

  String description() {
    return sources.stream().map(Source::description).collect(joining(" + ", length + "c of ", ""));
  }
}
