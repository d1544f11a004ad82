package dev.holdfast.jcache;

import dev.holdfast.Dialect;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.runtime.Interrupts;
import dev.holdfast.runtime.Log;
import dev.holdfast.settings.EntryExpiry;
import dev.holdfast.settings.FixedExpiryPolicy;
import dev.holdfast.settings.WriteAndAccessExpiryPolicy;
import dev.holdfast.store.Slot;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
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
          TouchedExpiryPolicy.class,
          FixedExpiryPolicy.class);

  private final String cacheName;
  private final AtomicBoolean warned = new AtomicBoolean();
  private final @Nullable ExpiryPolicy custom;
  private final long creation;
  private final long update;
  private final long access;
  private final long maxAge;
  private final boolean countsEveryLook;
  private volatile Function<Object, java.time.Duration> timeLeft = key -> java.time.Duration.ZERO;

  ExpiryRules(String cacheName, ExpiryPolicy policy, HoldfastConfiguration<?, ?> configuration) {
    this.countsEveryLook =
        configuration.getDialect() != Dialect.JCACHE
            && (configuration.getExpireAfterAccess() != null
                || (configuration.getDialect() == Dialect.EHCACHE
                    && policy instanceof EntryExpiry));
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
      creation = custom == null ? askCreation(policy::getExpiryForCreation) : Clock.NEVER;
      update = custom == null ? nanos(policy.getExpiryForUpdate()) : Slot.UNCHANGED;
      access = custom == null ? nanos(policy.getExpiryForAccess()) : Slot.UNCHANGED;
    }
  }

  /** This and the next two are for a {@linkplain #isStandard standard} policy. */
  public long creation() {
    return creation;
  }

  public long update() {
    return update;
  }

  public long access() {
    return access;
  }

  public long creation(Object key, Object value) {
    if (custom == null) {
      return creation;
    }
    return askCreation(
        custom instanceof EntryExpiry byEntry
            ? () -> byEntry.onCreation(key, value)
            : custom::getExpiryForCreation);
  }

  public long update(Object key, Object old, Object value) {
    if (custom == null) {
      return update;
    }
    return ask(
        custom instanceof EntryExpiry byEntry
            ? () -> byEntry.onUpdate(key, old, value, () -> timeLeft.apply(key))
            : custom::getExpiryForUpdate);
  }

  public long access(Object key, Object value) {
    if (custom == null) {
      return access;
    }
    return ask(
        custom instanceof EntryExpiry byEntry
            ? () -> byEntry.onAccess(key, value, () -> timeLeft.apply(key))
            : custom::getExpiryForAccess);
  }

  /** Takes what tells how long a key's entry has left, once the cache has been built. */
  void askTimeLeftOf(Function<Object, java.time.Duration> cache) {
    timeLeft = cache;
  }

  /** Returns whether the answers are constants, which may be asked for before they are needed. */
  public boolean isStandard() {
    return custom == null;
  }

  /** Returns whether a call that finds an entry, and neither reads nor changes it, is an access. */
  boolean countsEveryLook() {
    return countsEveryLook;
  }

  /** Returns whether {@link #access} can be anything but unchanged. */
  public boolean renewsOnAccess() {
    return custom != null || access != Slot.UNCHANGED;
  }

  /** Returns how long after its write an entry expires however often it is read. */
  public long maxAge() {
    return maxAge;
  }

  private long askCreation(Supplier<javax.cache.expiry.@Nullable Duration> question) {
    long ttl = ask(question);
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
