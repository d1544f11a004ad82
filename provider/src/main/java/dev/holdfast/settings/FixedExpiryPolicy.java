package dev.holdfast.settings;

import javax.cache.configuration.Factory;
import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;
import org.jspecify.annotations.Nullable;

/**
 * An expiry policy with three fixed answers, and its own factory. Null leaves a deadline unchanged.
 */
public record FixedExpiryPolicy(
    Duration creation, @Nullable Duration update, @Nullable Duration access)
    implements ExpiryPolicy, Factory<ExpiryPolicy> {
  @Override
  public Duration getExpiryForCreation() {
    return creation;
  }

  @Override
  public @Nullable Duration getExpiryForUpdate() {
    return update;
  }

  @Override
  public @Nullable Duration getExpiryForAccess() {
    return access;
  }

  @Override
  public ExpiryPolicy create() {
    return this;
  }

  /** Returns it as the {@code expiry-policy} setting has it. */
  @Override
  public String toString() {
    return "creation=%s update=%s access=%s"
        .formatted(textOf(creation), textOf(update), textOf(access));
  }

  private static String textOf(@Nullable Duration duration) {
    if (duration == null) {
      return "unchanged";
    }
    return duration.isEternal()
        ? "never"
        : Values.textOf(
            java.time.Duration.ofMillis(
                duration.getTimeUnit().toMillis(duration.getDurationAmount())));
  }
}
