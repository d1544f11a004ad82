package dev.holdfast.compat.caffeine;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.compat.plan.Durations;
import dev.holdfast.settings.FixedExpiryPolicy;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import javax.cache.configuration.Factory;
import javax.cache.configuration.FactoryBuilder;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.jspecify.annotations.Nullable;

/**
 * An expiration of fixed lengths, in nanoseconds. Caffeine keeps an eager and a lazy deadline for
 * each entry, and the earlier counts. Holdfast keeps one, so it {@linkplain #with joins} the two
 * kinds.
 *
 * @param maxAge how long after its write an entry expires however often it is read
 */
record Expiration(long creation, long update, long access, long maxAge) {
  static final String CANNOT_JOIN =
      "has an eager and a lazy expiration that one deadline for each entry cannot stand for; keep one, or make the lazy one a plain time after each write: the same for creation and update, and null for access";
  static final long NEVER = Long.MAX_VALUE;
  private static final long UNCHANGED = -1;
  private static final Set<Class<?>> STANDARD =
      Set.of(
          CreatedExpiryPolicy.class,
          ModifiedExpiryPolicy.class,
          AccessedExpiryPolicy.class,
          TouchedExpiryPolicy.class);

  static Expiration eager(long afterWrite, long afterAccess) {
    long first = Math.max(0, Math.min(afterWrite, afterAccess));
    return afterAccess == NEVER
        ? new Expiration(first, first, UNCHANGED, NEVER)
        : new Expiration(first, first, Math.max(0, afterAccess), Math.max(0, afterWrite));
  }

  static Expiration lazy(ExpiryPolicy policy) {
    return new Expiration(
        nanosOf(policy.getExpiryForCreation()),
        nanosOf(policy.getExpiryForUpdate()),
        nanosOf(policy.getExpiryForAccess()),
        NEVER);
  }

  /**
   * Returns this eager one with the lazy one, or null unless one deadline is exactly the earlier of
   * theirs.
   */
  @Nullable Expiration with(Expiration lazy) {
    if (isNeverBefore(lazy)) {
      return lazy;
    } else if (lazy.update == UNCHANGED) {
      return null; // An update moves only the eager deadline, and the other has to be remembered.
    } else if (lazy.access == UNCHANGED && access != UNCHANGED) {
      return lazy.isTwoDurations() ? eager(Math.min(maxAge, lazy.creation), access) : null;
    }
    Expiration both =
        new Expiration(
            Math.min(creation, lazy.creation),
            Math.min(update, lazy.update),
            Math.min(afterAccess(), lazy.access),
            afterWrite());
    // A policy has no limit on age, which only matters if reads move the deadline.
    return both.isTwoDurations() || both.maxAge == NEVER || both.access == UNCHANGED ? both : null;
  }

  private boolean isNeverBefore(Expiration lazy) {
    return Math.max(lazy.creation, lazy.update) <= creation
        && (lazy.access == UNCHANGED || (afterWrite() == NEVER && lazy.access <= creation));
  }

  /** The same for a policy from code. Only JCache's own are known to give fixed answers. */
  @Nullable Expiration with(Factory<ExpiryPolicy> lazy) {
    ExpiryPolicy policy = lazy instanceof FactoryBuilder.SingletonFactory ? lazy.create() : null;
    return policy != null && STANDARD.contains(policy.getClass()) ? with(lazy(policy)) : null;
  }

  private boolean isTwoDurations() {
    return creation == update && (access == UNCHANGED || creation == Math.min(maxAge, access));
  }

  private long afterWrite() {
    return access == UNCHANGED ? creation : maxAge;
  }

  private long afterAccess() {
    return access == UNCHANGED ? NEVER : access;
  }

  /** Returns it as a settings file has it. */
  Map<String, String> settings() {
    if (!isTwoDurations()) {
      return Map.of("expiry-policy", policy().toString());
    }
    Map<String, String> both = new LinkedHashMap<>();
    both.put("expire-after-write", textOf(afterWrite()));
    both.put("expire-after-access", textOf(afterAccess()));
    return both;
  }

  void applyTo(HoldfastConfiguration<?, ?> configuration) {
    if (!isTwoDurations()) {
      configuration.setExpiryPolicyFactory(policy());
      return;
    }
    configuration.setExpiryPolicyFactory(null);
    if (afterWrite() != NEVER) {
      configuration.setExpireAfterWrite(Durations.fitted(Duration.ofNanos(afterWrite())));
    }
    if (afterAccess() != NEVER) {
      configuration.setExpireAfterAccess(Durations.fitted(Duration.ofNanos(afterAccess())));
    }
  }

  private FixedExpiryPolicy policy() {
    return new FixedExpiryPolicy(
        Durations.ofJCache(Duration.ofNanos(creation)), answerOf(update), answerOf(access));
  }

  private static javax.cache.expiry.@Nullable Duration answerOf(long nanos) {
    return nanos == UNCHANGED ? null : Durations.ofJCache(Duration.ofNanos(nanos));
  }

  private static long nanosOf(javax.cache.expiry.@Nullable Duration answer) {
    if (answer == null) {
      return UNCHANGED;
    }
    return answer.isEternal() ? NEVER : answer.getTimeUnit().toNanos(answer.getDurationAmount());
  }

  private static String textOf(long nanos) {
    return nanos == NEVER ? "never" : Durations.textOf(Duration.ofNanos(nanos));
  }
}
