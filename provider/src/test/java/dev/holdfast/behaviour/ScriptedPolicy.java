package dev.holdfast.behaviour;

import dev.holdfast.HoldfastConfiguration;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.cache.expiry.ExpiryPolicy;

/** An expiry policy whose answers a test supplies: by default eternal, and then unchanged. */
class ScriptedPolicy implements ExpiryPolicy {
  static final javax.cache.expiry.Duration ZERO = javax.cache.expiry.Duration.ZERO;
  static final javax.cache.expiry.Duration TTL =
      new javax.cache.expiry.Duration(TimeUnit.MILLISECONDS, Fixture.TTL.toMillis());

  volatile Supplier<javax.cache.expiry.Duration> creation =
      () -> javax.cache.expiry.Duration.ETERNAL;
  volatile Supplier<javax.cache.expiry.Duration> update = () -> null;
  volatile Supplier<javax.cache.expiry.Duration> access = () -> null;

  final <K, V> HoldfastConfiguration<K, V> ruling(HoldfastConfiguration<K, V> configuration) {
    return configuration.setExpiryPolicyFactory(() -> this);
  }

  @Override
  public javax.cache.expiry.Duration getExpiryForCreation() {
    return creation.get();
  }

  @Override
  public javax.cache.expiry.Duration getExpiryForUpdate() {
    return update.get();
  }

  @Override
  public javax.cache.expiry.Duration getExpiryForAccess() {
    return access.get();
  }
}
