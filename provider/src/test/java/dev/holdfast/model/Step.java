package dev.holdfast.model;

import dev.holdfast.EntryOptions;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.Tuple;

/**
 * One call, and how the user's code behaves during it.
 *
 * @param others further keys, for a bulk call
 * @param dice settles every other choice, through {@link #pick}
 */
record Step(Operation operation, String key, List<String> others, Fault fault, int dice) {

  /** The first two share a hash code. */
  static final List<String> KEYS = List.of("Aa", "BB", "a1", "a2", "b1", "b2");

  enum Fault {
    NONE,
    /** The writer refuses the step's first key and takes the others. */
    WRITER,
    LOADER,
    LISTENER
  }

  static Arbitrary<Step> any() {
    Arbitrary<String> key = Arbitraries.of(KEYS);
    return Combinators.combine(
            Arbitraries.frequency(
                Arrays.stream(Operation.values())
                    .filter(op -> op.share > 0)
                    .map(op -> Tuple.of(op.share, op))
                    .toList()),
            key,
            key.list().ofMaxSize(2),
            Arbitraries.frequency(
                Tuple.of(12, Fault.NONE),
                Tuple.of(1, Fault.WRITER),
                Tuple.of(1, Fault.LOADER),
                Tuple.of(1, Fault.LISTENER)),
            Arbitraries.integers().between(0, 9999).withDistribution(RandomDistribution.uniform()))
        .as(Step::new);
  }

  static Step of(Operation operation) {
    return new Step(operation, "unused", List.of(), Fault.NONE, 0);
  }

  Set<String> keys() {
    Set<String> keys = new LinkedHashSet<>(List.of(key));
    keys.addAll(others);
    return keys;
  }

  /** Chooses an option: always the same one for a topic, and independently of other topics. */
  @SafeVarargs
  final <T> T pick(String topic, T... options) {
    long mixed = (dice + 10_007L * topic.hashCode()) * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ (mixed >>> 29)) * 0xBF58476D1CE4E5B9L;
    return options[(int) (mixed >>> 33) % options.length];
  }

  EntryOptions options() {
    Integer seconds = pick("ttl", null, 0, 1, 2, 4, 7200);
    Integer weight = pick("own weight", null, null, 0, 2, 9);
    EntryOptions.Chain options =
        seconds == null ? EntryOptions.defaults() : EntryOptions.ttl(Duration.ofSeconds(seconds));
    return weight == null ? options : options.weight(weight);
  }
}
