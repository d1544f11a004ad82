package dev.holdfast.benchmarks.traffic;

import java.util.Locale;
import java.util.function.LongBinaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;

/** Streams of one call a step. Numbers of keys are in multiples of the cache's size, c. */
final class Sources {
  private static final double ZIPF_EXPONENT = 0.9;

  private Sources() {}

  static Source popular(double keys) {
    return popular(keys, Call.GET_ELSE_PUT, 0);
  }

  /** Zipf traffic of get, else put, in which a share of the calls is of another kind. */
  static Source popular(double keys, Call other, double share) {
    String others = share == 0 ? "" : format(" (%.0f%% %s)", 100 * share, other.title());
    return new Source(
        format("Zipf over %.2fc%s", keys, others),
        (size, random, cache) ->
            () ->
                cache.accept(
                    random.nextDouble() < share ? other : Call.GET_ELSE_PUT,
                    zipf(random, count(keys, size))));
  }

  /** Keys drawn evenly from a window that moves on by one key in so many steps. */
  static Source drifting(double keys, int stepsPerKey) {
    return new Source(
        format("a window of %.2fc that moves every %d", keys, stepsPerKey),
        (size, random, cache) -> {
          var starts = LongStream.iterate(0, step -> step + 1).iterator();
          return () ->
              cache.accept(
                  Call.GET_ELSE_PUT,
                  starts.nextLong() / stepsPerKey + random.nextLong(count(keys, size)));
        });
  }

  static Source loop(double keys) {
    return inOrder(
        format("a loop of %.2fc", keys),
        Call.GET_ELSE_PUT,
        (step, size) -> step % count(keys, size));
  }

  static Source backAndForth(double keys) {
    return inOrder(
        format("back and forth over %.2fc", keys),
        Call.GET_ELSE_PUT,
        (step, size) -> {
          long length = count(keys, size);
          return Math.min(step % (2 * length), 2 * length - 1 - step % (2 * length));
        });
  }

  /** Keys that are each used once. */
  static Source strangers(Call call) {
    return inOrder("new keys (" + call.title() + ")", call, (step, size) -> step);
  }

  private static Source inOrder(String description, Call call, LongBinaryOperator keyOfStep) {
    return new Source(
        description,
        (size, random, cache) -> {
          var steps = LongStream.iterate(0, step -> step + 1).iterator();
          return () -> cache.accept(call, keyOfStep.applyAsLong(steps.nextLong(), size));
        });
  }

  /** Inverts the continuous form of the distribution. */
  private static long zipf(RandomGenerator random, long keys) {
    double power = 1 - ZIPF_EXPONENT;
    double area = Math.pow((double) keys + 1, power) - 1;
    return (long) Math.pow(1 + random.nextDouble() * area, 1 / power) - 1;
  }

  static long count(double multiple, long size) {
    return Math.max(1, Math.round(multiple * (double) size));
  }

  static String format(String pattern, Object... figures) {
    return String.format(Locale.ROOT, pattern, figures);
  }
}
