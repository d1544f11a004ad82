package dev.holdfast;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * One entry's own time to live and weight. Options are immutable, and chain in either order: {@code
 * EntryOptions.ttl(Duration.ofMinutes(5)).weight(2048)}.
 */
public sealed interface EntryOptions {

  /** Returns options that leave everything to the cache's settings. */
  static Chain defaults() {
    return Chain.DEFAULTS;
  }

  /**
   * Returns options with a time to live, which takes the place of the cache's expiry policy for
   * this write and is not changed by reads. Zero or less has expired already, so no new entry is
   * stored.
   */
  static Chain ttl(Duration ttl) {
    return defaults().ttl(ttl);
  }

  /** Returns options with a weight, 0 or more, which outranks the cache's weigher. */
  static Chain weight(long weight) {
    return defaults().weight(weight);
  }

  /** Returns the time to live, if one was given. */
  Optional<Duration> getTtl();

  /** Returns the weight, if one was given. */
  OptionalLong getWeight();

  /** Options to which more can be added. */
  final class Chain implements EntryOptions {
    private static final Chain DEFAULTS = new Chain(null, OptionalLong.empty());

    private final @Nullable Duration ttl;
    private final OptionalLong weight;

    private Chain(@Nullable Duration ttl, OptionalLong weight) {
      this.ttl = ttl;
      this.weight = weight;
    }

    /** Returns these options with a {@linkplain EntryOptions#ttl time to live}. */
    public Chain ttl(Duration ttl) {
      return new Chain(requireNonNull(ttl, "ttl is null"), weight);
    }

    /** Returns these options with a {@linkplain EntryOptions#weight weight}. */
    public Chain weight(long weight) {
      if (weight < 0) {
        throw new IllegalArgumentException("weight is " + weight + "; give 0 or more");
      }
      return new Chain(ttl, OptionalLong.of(weight));
    }

    @Override
    public Optional<Duration> getTtl() {
      return Optional.ofNullable(ttl);
    }

    @Override
    public OptionalLong getWeight() {
      return weight;
    }

    @Override
    public String toString() {
      return "EntryOptions[ttl=" + getTtl() + ", weight=" + weight + "]";
    }
  }
}
