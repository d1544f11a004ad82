package dev.holdfast.settings;

import java.util.function.Supplier;
import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;
import org.jspecify.annotations.Nullable;

/**
 * An expiry policy that is told of the entry, as other providers' are. Holdfast asks these methods
 * in place of JCache's three, and their answers mean the same.
 */
public interface EntryExpiry extends ExpiryPolicy {
  @Nullable Duration onCreation(Object key, Object value);

  @Nullable Duration onUpdate(
      Object key, Object old, Object value, Supplier<java.time.Duration> timeLeft);

  @Nullable Duration onAccess(Object key, Object value, Supplier<java.time.Duration> timeLeft);

  @Override
  default Duration getExpiryForCreation() {
    return Duration.ZERO; // Without the entry, only that is never too long.
  }

  @Override
  default Duration getExpiryForUpdate() {
    return Duration.ZERO;
  }

  @Override
  default @Nullable Duration getExpiryForAccess() {
    return null;
  }
}
