package dev.holdfast.settings;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.Serializable;
import java.time.Duration;
import java.util.Objects;
import javax.cache.configuration.Factory;
import javax.cache.configuration.FactoryBuilder;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.jspecify.annotations.Nullable;

/**
 * Expires an entry a time after its last write or a time after its last use, whichever comes first.
 *
 * <p>JCache's interface cannot say that, since a policy is not told an entry's age. Holdfast knows
 * this class and reads both durations. Anyone who asks through the interface gets the shorter one
 * on a write and no change on a read, which may expire an entry early but never late.
 */
public final class WriteAndAccessExpiryPolicy implements ExpiryPolicy, Serializable {
  private static final long serialVersionUID = 1L;

  private final Duration afterWrite;
  private final Duration afterAccess;

  private WriteAndAccessExpiryPolicy(Duration afterWrite, Duration afterAccess) {
    this.afterWrite = afterWrite;
    this.afterAccess = afterAccess;
  }

  /** Returns a standard policy where one will do, and otherwise this one. Null means never. */
  public static Factory<ExpiryPolicy> factoryOf(
      @Nullable Duration afterWrite, @Nullable Duration afterAccess) {
    if (afterWrite == null) {
      return afterAccess == null
          ? EternalExpiryPolicy.factoryOf()
          : TouchedExpiryPolicy.factoryOf(inMillis(afterAccess));
    }
    return afterAccess == null
        ? ModifiedExpiryPolicy.factoryOf(inMillis(afterWrite))
        : new FactoryBuilder.SingletonFactory<>(
            new WriteAndAccessExpiryPolicy(afterWrite, afterAccess));
  }

  /** Returns the longest that an entry lives after a write, however often it is read. */
  public Duration afterWrite() {
    return afterWrite;
  }

  /** Returns the longest that an entry lives after a read or write. */
  public Duration afterAccess() {
    return afterAccess;
  }

  @Override
  public javax.cache.expiry.Duration getExpiryForCreation() {
    return inMillis(afterWrite.compareTo(afterAccess) < 0 ? afterWrite : afterAccess);
  }

  @Override
  public javax.cache.expiry.Duration getExpiryForUpdate() {
    return getExpiryForCreation();
  }

  @Override
  public javax.cache.expiry.@Nullable Duration getExpiryForAccess() {
    return null;
  }

  @Override
  public boolean equals(@Nullable Object object) {
    return object instanceof WriteAndAccessExpiryPolicy other
        && afterWrite.equals(other.afterWrite)
        && afterAccess.equals(other.afterAccess);
  }

  @Override
  public int hashCode() {
    return Objects.hash(afterWrite, afterAccess);
  }

  @Override
  public String toString() {
    return afterWrite + " after write or " + afterAccess + " after access";
  }

  private static javax.cache.expiry.Duration inMillis(Duration duration) {
    return new javax.cache.expiry.Duration(MILLISECONDS, MILLISECONDS.convert(duration));
  }
}
