package dev.holdfast.model;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.EvictionPolicy;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;

/** One cell of the matrix of configurations. */
record Setup(
    Eviction eviction,
    boolean byValue,
    Expiry expiry,
    Loading loading,
    boolean writeThrough,
    Listening listening,
    boolean hearsReleases,
    Background background) {

  static final long TTL_SECONDS = 3;
  static final long MAX_AGE_SECONDS = 5;

  static final long REFRESH_SECONDS = 2;

  /** A grace of 0 is no {@code stale-if-error}. */
  record Background(boolean housekeeping, boolean refreshes, long graceSeconds) {}

  record Eviction(EvictionPolicy policy, int segments, long maxSize, boolean weighed) {}

  enum Loading {
    NONE,
    LOAD_ALL_ONLY,
    READ_THROUGH
  }

  enum Listening {
    NONE,
    SYNCHRONOUS,
    ASYNCHRONOUS
  }

  enum Expiry {
    ETERNAL,
    CREATED,
    MODIFIED,
    ACCESSED,
    TOUCHED,
    /** Expiry after access, up to {@link #MAX_AGE_SECONDS} after the last write. */
    WRITE_AND_ACCESS,
    /** A policy whose answers change from step to step. */
    CUSTOM;

    ExpiryPolicy policy(ExpiryPolicy custom) {
      Duration ttl = new Duration(SECONDS, TTL_SECONDS);
      return switch (this) {
        case ETERNAL -> new EternalExpiryPolicy();
        case CREATED -> new CreatedExpiryPolicy(ttl);
        case MODIFIED -> new ModifiedExpiryPolicy(ttl);
        case ACCESSED -> new AccessedExpiryPolicy(ttl);
        case TOUCHED, WRITE_AND_ACCESS -> new TouchedExpiryPolicy(ttl);
        case CUSTOM -> custom;
      };
    }
  }

  static Arbitrary<Setup> any() {
    Arbitrary<Boolean> flag = Arbitraries.of(false, true);
    Arbitrary<Eviction> eviction =
        Combinators.combine(
                Arbitraries.of(EvictionPolicy.class),
                Arbitraries.of(1, 4),
                Arbitraries.of(0L, 3L, 5L),
                flag)
            .as(Eviction::new);
    return Combinators.combine(
            eviction,
            flag,
            Arbitraries.of(Expiry.class),
            Arbitraries.of(Loading.class),
            flag,
            Arbitraries.of(Listening.class),
            flag,
            Combinators.combine(flag, flag, Arbitraries.of(0L, 4L)).as(Background::new))
        .as(Setup::new);
  }
}
