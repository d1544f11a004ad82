package dev.holdfast.model;

import dev.holdfast.CacheEntryReleasedListener;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.EveryEvent;
import java.time.Duration;
import java.util.function.LongSupplier;
import javax.cache.CacheManager;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;

/** Turns a {@link Setup} into a Holdfast cache that calls the given {@link UserCode}. */
final class RealCache {
  private RealCache() {}

  @SuppressWarnings("unchecked") // A class literal has no type arguments.
  static HoldfastCache<String, Value> create(
      CacheManager manager, Setup setup, UserCode user, LongSupplier clock) {
    HoldfastConfiguration<String, Value> configuration =
        new HoldfastConfiguration<String, Value>()
            .setClock(clock)
            .setHousekeeping(setup.background().housekeeping())
            .setExecutor(user::inBackground)
            .setStatisticsEnabled(true)
            .setPolicy(setup.eviction().policy())
            .setSegments(setup.eviction().segments())
            .setMaxSize(setup.eviction().maxSize())
            .setStoreByValue(setup.byValue())
            .setExpiryPolicyFactory(() -> setup.expiry().policy(user))
            .setCacheLoaderFactory(setup.loading() == Setup.Loading.NONE ? null : () -> user)
            .setReadThrough(setup.loading() == Setup.Loading.READ_THROUGH)
            .setCacheWriterFactory(() -> user)
            .setWriteThrough(setup.writeThrough());
    if (setup.expiry() == Setup.Expiry.WRITE_AND_ACCESS) {
      configuration
          .setExpireAfterWrite(Duration.ofSeconds(Setup.MAX_AGE_SECONDS))
          .setExpireAfterAccess(Duration.ofSeconds(Setup.TTL_SECONDS));
    }
    if (setup.background().refreshes()) {
      configuration.setRefreshAfter(Duration.ofSeconds(Setup.REFRESH_SECONDS));
    }
    if (setup.background().graceSeconds() > 0) {
      configuration.setStaleIfError(Duration.ofSeconds(setup.background().graceSeconds()));
    }
    if (setup.eviction().weighed()) {
      configuration.setWeigher((key, value) -> value.weight);
    }
    if (setup.hearsReleases()) {
      CacheEntryReleasedListener<String, Value> listener = user::onRelease;
      configuration.addCacheEntryListenerConfiguration(
          new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, true));
    }
    return manager.createCache("model", configuration).unwrap(HoldfastCache.class);
  }

  /** Returns the listener that the setup asks for, or null. */
  static CacheEntryListenerConfiguration<String, Value> listener(Setup setup, UserCode user) {
    EveryEvent<String, Value> listener =
        event ->
            user.onEvent(
                event.getEventType(), event.getKey(), event.getValue(), event.getOldValue());
    return setup.listening() == Setup.Listening.NONE
        ? null
        : new MutableCacheEntryListenerConfiguration<String, Value>(
            () -> listener,
            () -> event -> !event.getKey().equals(UserCode.FILTERED_KEY),
            true,
            setup.listening() == Setup.Listening.SYNCHRONOUS);
  }
}
