package dev.holdfast.compat.ehcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.compat.plan.Durations;
import dev.holdfast.compat.plan.Reading;
import dev.holdfast.settings.EntryExpiry;
import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import javax.cache.expiry.Duration;
import org.ehcache.expiry.ExpiryPolicy;
import org.jspecify.annotations.Nullable;

/** Asks an expiry policy of Ehcache's. As there, an entry expires at once if that fails. */
public final class EhcacheExpiry implements EntryExpiry, Closeable {
  private final ExpiryPolicy<Object, Object> policy;
  private final AtomicBoolean warned = new AtomicBoolean();

  @SuppressWarnings("unchecked") // Its cache has the types that it was written for.
  public EhcacheExpiry(Object policy) {
    this.policy = (ExpiryPolicy<Object, Object>) policy;
  }

  @Override
  public @Nullable Duration onCreation(Object key, Object value) {
    return ask(
        () ->
            requireNonNull(
                policy.getExpiryForCreation(key, value), "it returned null for a creation"));
  }

  @Override
  public @Nullable Duration onUpdate(
      Object key, Object old, Object value, Supplier<java.time.Duration> timeLeft) {
    return ask(() -> policy.getExpiryForUpdate(key, () -> old, value));
  }

  @Override
  public @Nullable Duration onAccess(
      Object key, Object value, Supplier<java.time.Duration> timeLeft) {
    return ask(() -> policy.getExpiryForAccess(key, () -> value));
  }

  private @Nullable Duration ask(Supplier<java.time.@Nullable Duration> question) {
    try {
      java.time.Duration answer = question.get();
      return answer == null ? null : Durations.ofJCache(answer);
    } catch (RuntimeException e) {
      if (warned.compareAndSet(false, true)) {
        Reading.log(
            "The expiry policy "
                + policy.getClass().getName()
                + " failed with "
                + e
                + "; such entries expire at once");
      }
      return Duration.ZERO;
    }
  }

  @Override
  public void close() throws IOException {
    if (policy instanceof Closeable closeable) {
      closeable.close();
    }
  }
}
