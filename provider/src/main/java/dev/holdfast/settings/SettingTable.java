package dev.holdfast.settings;

import dev.holdfast.HoldfastConfiguration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.cache.expiry.EternalExpiryPolicy;
import org.jspecify.annotations.Nullable;

/**
 * Every setting there is. To add one, give {@link HoldfastConfiguration} a property stored under
 * the setting's name, add a row here, and describe it in docs/settings.md.
 */
final class SettingTable {
  /** Rows are applied in this order, so read-through can undo what naming a loader implies. */
  static final List<Setting> ROWS =
      List.of(
          Setting.of("max-size", Values::size, HoldfastConfiguration::setMaxSize)
              .riskingStaleness(),
          Setting.of("policy", Values::policy, HoldfastConfiguration::setPolicy),
          Setting.of("segments", Values::segments, HoldfastConfiguration::setSegments),
          Setting.of("gets-per-promote", Values::count, HoldfastConfiguration::setGetsPerPromote),
          Setting.of("shrink-ratio", Values::ratio, HoldfastConfiguration::setShrinkRatio),
          Setting.of("probation-ratio", Values::ratio, HoldfastConfiguration::setProbationRatio),
          Setting.duration("expire-after-write", HoldfastConfiguration::setExpireAfterWrite)
              .setInCodeIf(SettingTable::hasOwnExpiryPolicy)
              .riskingStaleness(),
          Setting.duration("expire-after-access", HoldfastConfiguration::setExpireAfterAccess)
              .setInCodeIf(SettingTable::hasOwnExpiryPolicy)
              .riskingStaleness(),
          Setting.duration("refresh-after", HoldfastConfiguration::setRefreshAfter)
              .riskingStaleness(),
          Setting.duration("stale-if-error", HoldfastConfiguration::setStaleIfError),
          Setting.of("housekeeping", Values::flag, HoldfastConfiguration::setHousekeeping),
          Setting.of("exact-expiry", Values::flag, HoldfastConfiguration::setExactExpiry),
          Setting.withChange("executor", ClassSettings::executor),
          Setting.of("track-leases", Values::flag, HoldfastConfiguration::setTrackLeases),
          Setting.of("store-by-value", Values::flag, HoldfastConfiguration::setStoreByValue)
              .setInCodeIf(code -> !code.isStoreByValue()),
          Setting.of("statistics", Values::flag, HoldfastConfiguration::setStatisticsEnabled)
              .setInCodeIf(HoldfastConfiguration::isStatisticsEnabled),
          Setting.of("management", Values::flag, HoldfastConfiguration::setManagementEnabled)
              .setInCodeIf(HoldfastConfiguration::isManagementEnabled),
          Setting.withChange("key-type", ClassSettings::keyType)
              .setInCodeIf(code -> code.getKeyType() != Object.class),
          Setting.withChange("value-type", ClassSettings::valueType)
              .setInCodeIf(code -> code.getValueType() != Object.class),
          Setting.withChange("loader", ClassSettings::loader)
              .setInCodeIf(code -> code.getCacheLoaderFactory() != null),
          Setting.withChange("writer", ClassSettings::writer)
              .setInCodeIf(code -> code.getCacheWriterFactory() != null),
          Setting.withChange("weigher", ClassSettings::weigher),
          Setting.withChange("listeners", ClassSettings::listeners),
          Setting.of("read-through", Values::flag, HoldfastConfiguration::setReadThrough)
              .setInCodeIf(HoldfastConfiguration::isReadThrough),
          Setting.of("write-through", Values::flag, HoldfastConfiguration::setWriteThrough)
              .setInCodeIf(HoldfastConfiguration::isWriteThrough),
          Setting.of("redis", Values::unlessNone, (to, url) -> to.setRedis(url.orElse(null))),
          Setting.of("near-cache", Values::flag, HoldfastConfiguration::setNearCache)
              .riskingStaleness(),
          Setting.of(
              "redis-allow", Values::unlessNone, (to, list) -> to.setRedisAllow(list.orElse(""))),
          Setting.withChange("redis-codec", ClassSettings::redisCodec));

  /** What other caches call a setting, where spelling alone would suggest the wrong one. */
  private static final Map<String, String> KNOWN_ELSEWHERE =
      Map.of(
          "ttl", "expire-after-write",
          "timetolive", "expire-after-write",
          "tti", "expire-after-access",
          "timetoidle", "expire-after-access",
          "refreshafterwrite", "refresh-after",
          "capacity", "max-size",
          "maxentries", "max-size",
          "maximumweight", "max-size",
          "recordstats", "statistics",
          "jmx", "management");

  private SettingTable() {}

  static @Nullable Setting named(String name) {
    return ROWS.stream().filter(row -> row.name().equalsIgnoreCase(name)).findAny().orElse(null);
  }

  static String nearest(String name) {
    String known = KNOWN_ELSEWHERE.get(name.toLowerCase(Locale.ROOT).replaceAll("[-_]", ""));
    return known != null ? known : Text.nearest(name, ROWS.stream().map(Setting::name).toList());
  }

  private static boolean hasOwnExpiryPolicy(HoldfastConfiguration<?, ?> code) {
    return !code.isSet("expire-after-write")
        && !code.isSet("expire-after-access")
        && !EternalExpiryPolicy.factoryOf().equals(code.getExpiryPolicyFactory());
  }
}
