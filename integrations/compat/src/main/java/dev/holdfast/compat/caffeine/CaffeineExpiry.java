package dev.holdfast.compat.caffeine;

import com.github.benmanes.caffeine.cache.Expiry;
import dev.holdfast.compat.plan.Durations;
import dev.holdfast.settings.EntryExpiry;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import javax.cache.expiry.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Asks an {@code Expiry} of Caffeine's, which keeps a deadline by answering with the time that is
 * left.
 */
public final class CaffeineExpiry implements EntryExpiry {
  private final Expiry<Object, Object> expiry;
  private final LongSupplier clock;

  @SuppressWarnings("unchecked") // Its cache has the types that it was written for.
  public CaffeineExpiry(Object expiry, LongSupplier clock) {
    this.expiry = (Expiry<Object, Object>) expiry;
    this.clock = clock;
  }

  @Override
  public Duration onCreation(Object key, Object value) {
    return durationOf(expiry.expireAfterCreate(key, value, clock.getAsLong()));
  }

  @Override
  public @Nullable Duration onUpdate(
      Object key, Object old, Object value, Supplier<java.time.Duration> timeLeft) {
    long left = timeLeft.get().toNanos();
    long answer = expiry.expireAfterUpdate(key, value, clock.getAsLong(), left);
    return answer == left ? null : durationOf(answer);
  }

  @Override
  public @Nullable Duration onAccess(
      Object key, Object value, Supplier<java.time.Duration> timeLeft) {
    long left = timeLeft.get().toNanos();
    long answer = expiry.expireAfterRead(key, value, clock.getAsLong(), left);
    return answer == left ? null : durationOf(answer);
  }

  private static Duration durationOf(long nanos) {
    return Durations.ofJCache(java.time.Duration.ofNanos(nanos));
  }
}
