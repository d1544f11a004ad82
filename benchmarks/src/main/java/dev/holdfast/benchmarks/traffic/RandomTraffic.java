package dev.holdfast.benchmarks.traffic;

import static java.util.stream.Collectors.joining;

import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Draws one or two phases of one or two sources, which repeat on new keys for 40c steps or so. */
final class RandomTraffic {
  private static final int LENGTH = 40;

  private final SplittableRandom random;

  private RandomTraffic(long seed) {
    this.random = new SplittableRandom(seed);
  }

  static Traffic of(long seed) {
    return new RandomTraffic(seed).traffic();
  }

  private Traffic traffic() {
    List<Phase> cycle = Stream.generate(this::phase).limit(oneOf(1, 2)).toList();
    int repeats = Math.max(1, LENGTH / cycle.stream().mapToInt(Phase::length).sum());
    return new Traffic(
        cycle.stream().map(Phase::description).collect(joining(", then ")),
        Collections.nCopies(repeats, cycle).stream().flatMap(List::stream).toList());
  }

  private Phase phase() {
    return new Phase(
        oneOf(2, 5, 10, 40), Stream.generate(this::source).limit(oneOf(1, 2)).toList());
  }

  private Source source() {
    return switch (random.nextInt(8)) {
      case 0 ->
          Sources.popular(
              between(0.3, 30), oneOf(Call.PUT, Call.REMOVE, Call.GET), oneOf(0.0, 0.1, 0.5));
      case 1 -> Sources.drifting(between(0.1, 2), oneOf(2, 8, 32));
      case 2 -> Sources.loop(between(0.2, 3));
      case 3 -> Sources.backAndForth(between(0.2, 3));
      case 4 -> Sources.strangers(oneOf(Call.PUT, Call.GET_ELSE_PUT, Call.GET));
      default -> tokens();
    };
  }

  private Source tokens() {
    Call read = oneOf(EnumSet.complementOf(EnumSet.of(Call.PUT)).toArray(Call[]::new));
    Call make = read == Call.INVOKE ? read : oneOf(Call.PUT, Call.PUT, Call.GET_ELSE_PUT);
    int reads = read.removes() ? 1 : oneOf(1, 3, 10);
    return new Tokens(make, read, reads, between(0.01, 1.5), random.nextBoolean(), oneOf(0.2, 1.0))
        .source();
  }

  /** Draws on a logarithmic scale. */
  private double between(double least, double most) {
    return least * Math.pow(most / least, random.nextDouble());
  }

  @SafeVarargs
  private <T> T oneOf(T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
