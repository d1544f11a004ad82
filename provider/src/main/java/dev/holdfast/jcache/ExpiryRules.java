package dev.holdfast.jcache;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.runtime.Interrupts;
import dev.holdfast.runtime.Log;
import dev.holdfast.settings.WriteAndAccessExpiryPolicy;
import dev.holdfast.store.Slot;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.jspecify.annotations.Nullable;

/**
 * An {@link ExpiryPolicy} in nanoseconds: 0, a length, {@link Clock#NEVER} or {@link
 * Slot#UNCHANGED}. The standard policies never change their answers, so they are asked once.
 */
public final class ExpiryRules {
  private static final Set<Class<?>> STANDARD =
      Set.of(
          EternalExpiryPolicy.class,
          CreatedExpiryPolicy.class,
          ModifiedExpiryPolicy.class,
          AccessedExpiryPolicy.class,
          TouchedExpiryPolicy.class);

  private final String cacheName;
  private final AtomicBoolean warned = new AtomicBoolean();
  private final @Nullable ExpiryPolicy custom;
  private final long creation;
  private final long update;
  private final long access;
  private final long maxAge;

  ExpiryRules(String cacheName, ExpiryPolicy policy) {
    this.cacheName = cacheName;
    if (policy instanceof WriteAndAccessExpiryPolicy both) {
      custom = null;
      maxAge = Clock.nanos(both.afterWrite());
      access = Clock.nanos(both.afterAccess());
      creation = Math.min(maxAge, access);
      update = creation;
    } else {
      custom = STANDARD.contains(policy.getClass()) ? null : policy;
      maxAge = Clock.NEVER;
      creation = custom == null ? askCreation(policy) : Clock.NEVER;
      update = custom == null ? nanos(policy.getExpiryForUpdate()) : Slot.UNCHANGED;
      access = custom == null ? nanos(policy.getExpiryForAccess()) : Slot.UNCHANGED;
    }
  }

  public long creation() {
    return custom == null ? creation : askCreation(custom);
  }

  public long update() {
    return custom == null ? update : ask(custom::getExpiryForUpdate);
  }

  public long access() {
    return custom == null ? access : ask(custom::getExpiryForAccess);
  }

  /** Returns whether the answers are constants, which may be asked for before they are needed. */
  public boolean isStandard() {
    return custom == null;
  }

  /** Returns whether {@link #access} can be anything but unchanged. */
  public boolean renewsOnAccess() {
    return custom != null || access != Slot.UNCHANGED;
  }

  /** Returns how long after its write an entry expires however often it is read. */
  public long maxAge() {
    return maxAge;
  }

  private long askCreation(ExpiryPolicy policy) {
    long ttl = ask(policy::getExpiryForCreation);
    if (ttl == Slot.UNCHANGED) {
      warnOnce("returned null for a creation", null);
      return Clock.NEVER;
    }
    return ttl;
  }

  private long ask(Supplier<javax.cache.expiry.@Nullable Duration> question) {
    try {
      return nanos(question.get());
    } catch (Throwable e) { // The writer may have been called, so the write has to go on.
      Interrupts.keep(e);
      warnOnce("threw", e);
      return Slot.UNCHANGED;
    }
  }

  private void warnOnce(String fault, @Nullable Throwable cause) {
    if (warned.compareAndSet(false, true)) {
      Log.warn(
          cacheName,
          "its expiry policy "
              + fault
              + "; such new entries never expire, and others keep their deadline",
          cause);
    }
  }

  private static long nanos(javax.cache.expiry.@Nullable Duration duration) {
    if (duration == null) {
      return Slot.UNCHANGED;
    }
    return duration.isEternal()
        ? Clock.NEVER
        : duration.getTimeUnit().toNanos(duration.getDurationAmount());
  }
}
