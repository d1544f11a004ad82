package dev.holdfast.settings;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Dialect;
import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.OnRedisFailure;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.StreamSupport;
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
          Setting.of(
                  "enabled",
                  HoldfastConfiguration::isEnabled,
                  Values::flag,
                  HoldfastConfiguration::setEnabled)
              .riskingStaleness(),
          Setting.of(
                  "max-size",
                  HoldfastConfiguration::getMaxSize,
                  Values::size,
                  HoldfastConfiguration::setMaxSize)
              .setInCodeIf(code -> !code.isUnboundedByDefault())
              .riskingStaleness(),
          Setting.of(
                  "max-memory",
                  HoldfastConfiguration::getMaxMemory,
                  Bytes::ofHeap,
                  HoldfastConfiguration::setMaxMemory)
              .setInCodeIf(code -> !code.isUnboundedByDefault())
              .riskingStaleness(),
          Setting.of(
              "policy",
              HoldfastConfiguration::getPolicy,
              text -> Values.oneOf(EvictionPolicy.class, text),
              HoldfastConfiguration::setPolicy),
          Setting.of(
              "segments",
              HoldfastConfiguration::getSegments,
              Values::segments,
              HoldfastConfiguration::setSegments),
          Setting.of(
              "gets-per-promote",
              HoldfastConfiguration::getGetsPerPromote,
              Values::count,
              HoldfastConfiguration::setGetsPerPromote),
          Setting.of(
              "shrink-ratio",
              HoldfastConfiguration::getShrinkRatio,
              Values::ratio,
              HoldfastConfiguration::setShrinkRatio),
          Setting.of(
              "probation-ratio",
              HoldfastConfiguration::getProbationRatio,
              Values::ratio,
              HoldfastConfiguration::setProbationRatio),
          Setting.withChange("expiry-policy", ExpirySetting::of, ExpirySetting::parse)
              .setInCodeIf(
                  code ->
                      !EternalExpiryPolicy.factoryOf().equals(code.getExpiryPolicyFactory())
                          || code.isSet("expire-after-write")
                          || code.isSet("expire-after-access"))
              .riskingStaleness(),
          Setting.duration(
                  "expire-after-write",
                  HoldfastConfiguration::getExpireAfterWrite,
                  HoldfastConfiguration::setExpireAfterWrite)
              .setInCodeIf(SettingTable::hasOwnExpiryPolicy)
              .riskingStaleness(),
          Setting.duration(
                  "expire-after-access",
                  HoldfastConfiguration::getExpireAfterAccess,
                  HoldfastConfiguration::setExpireAfterAccess)
              .setInCodeIf(SettingTable::hasOwnExpiryPolicy)
              .riskingStaleness(),
          Setting.duration(
                  "refresh-after",
                  HoldfastConfiguration::getRefreshAfter,
                  HoldfastConfiguration::setRefreshAfter)
              .riskingStaleness(),
          Setting.duration(
              "stale-if-error",
              HoldfastConfiguration::getStaleIfError,
              HoldfastConfiguration::setStaleIfError),
          Setting.of(
              "housekeeping",
              HoldfastConfiguration::isHousekeeping,
              Values::flag,
              HoldfastConfiguration::setHousekeeping),
          Setting.of(
              "exact-expiry",
              HoldfastConfiguration::isExactExpiry,
              Values::flag,
              HoldfastConfiguration::setExactExpiry),
          Setting.withChange(
              "executor", HoldfastConfiguration::getExecutorFactory, ClassSettings::executor),
          Setting.of(
              "track-leases",
              HoldfastConfiguration::isTrackLeases,
              Values::flag,
              HoldfastConfiguration::setTrackLeases),
          Setting.of(
                  "store-by-value",
                  HoldfastConfiguration::isStoreByValue,
                  Values::flag,
                  HoldfastConfiguration::setStoreByValue)
              .definedByJCache(),
          Setting.of(
                  "statistics",
                  HoldfastConfiguration::isStatisticsEnabled,
                  Values::flag,
                  HoldfastConfiguration::setStatisticsEnabled)
              .definedByJCache(),
          Setting.of(
                  "management",
                  HoldfastConfiguration::isManagementEnabled,
                  Values::flag,
                  HoldfastConfiguration::setManagementEnabled)
              .definedByJCache(),
          Setting.withChange("key-type", HoldfastConfiguration::getKeyType, ClassSettings::keyType)
              .definedByJCache(),
          Setting.withChange(
                  "value-type", HoldfastConfiguration::getValueType, ClassSettings::valueType)
              .definedByJCache(),
          Setting.withChange(
                  "loader", HoldfastConfiguration::getCacheLoaderFactory, ClassSettings::loader)
              .definedByJCache(),
          Setting.withChange(
                  "writer", HoldfastConfiguration::getCacheWriterFactory, ClassSettings::writer)
              .definedByJCache(),
          Setting.withChange(
              "weigher", HoldfastConfiguration::getWeigherFactory, ClassSettings::weigher),
          Setting.withChange("listeners", SettingTable::listenersOf, ListenerSetting::parse),
          Setting.of(
                  "read-through",
                  HoldfastConfiguration::isReadThrough,
                  Values::flag,
                  HoldfastConfiguration::setReadThrough)
              .definedByJCache(),
          Setting.of(
                  "write-through",
                  HoldfastConfiguration::isWriteThrough,
                  Values::flag,
                  HoldfastConfiguration::setWriteThrough)
              .definedByJCache(),
          Setting.of(
              "dialect",
              HoldfastConfiguration::getDialect,
              text -> Values.oneOf(Dialect.class, text),
              HoldfastConfiguration::setDialect),
          Setting.of(
                  "off-heap",
                  HoldfastConfiguration::getOffHeap,
                  Bytes::ofTier,
                  HoldfastConfiguration::setOffHeap)
              .riskingStaleness(),
          Setting.of(
                  "disk",
                  HoldfastConfiguration::getDisk,
                  Bytes::ofTier,
                  HoldfastConfiguration::setDisk)
              .riskingStaleness(),
          Setting.of(
                  "persistent",
                  HoldfastConfiguration::isPersistent,
                  Values::flag,
                  HoldfastConfiguration::setPersistent)
              .riskingStaleness(),
          Setting.of(
              "disk-allow",
              HoldfastConfiguration::getDiskAllow,
              Values::unlessNone,
              (to, list) -> to.setDiskAllow(list.orElse(""))),
          Setting.withChange(
              "tier-codec", HoldfastConfiguration::getTierCodecFactory, ClassSettings::tierCodec),
          Setting.of(
              "redis",
              HoldfastConfiguration::getRedis,
              Values::unlessNone,
              (to, url) -> to.setRedis(url.orElse(null))),
          Setting.of(
                  "near-cache",
                  HoldfastConfiguration::isNearCache,
                  Values::flag,
                  HoldfastConfiguration::setNearCache)
              .riskingStaleness(),
          Setting.of(
              "redis-allow",
              HoldfastConfiguration::getRedisAllow,
              Values::unlessNone,
              (to, list) -> to.setRedisAllow(list.orElse(""))),
          Setting.withChange(
              "redis-codec",
              HoldfastConfiguration::getRedisCodecFactory,
              ClassSettings::redisCodec),
          Setting.withChange(
              "redis-credentials",
              HoldfastConfiguration::getRedisCredentialsFactory,
              ClassSettings::redisCredentials),
          Setting.of(
              "on-redis-failure",
              HoldfastConfiguration::getOnRedisFailure,
              text -> Values.oneOf(OnRedisFailure.class, text),
              HoldfastConfiguration::setOnRedisFailure));

  static final List<String> NAMES = ROWS.stream().map(Setting::name).toList();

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

  static Setting row(String name) {
    return requireNonNull(named(name));
  }

  static String nearest(String name) {
    String known = KNOWN_ELSEWHERE.get(name.toLowerCase(Locale.ROOT).replaceAll("[-_]", ""));
    return known != null ? known : Text.nearest(name, NAMES);
  }

  private static long listenersOf(HoldfastConfiguration<?, ?> configuration) {
    return StreamSupport.stream(
            configuration.getCacheEntryListenerConfigurations().spliterator(), false)
        .count();
  }

  static boolean hasOwnExpiryPolicy(HoldfastConfiguration<?, ?> code) {
    return !code.isSet("expire-after-write")
        && !code.isSet("expire-after-access")
        && !EternalExpiryPolicy.factoryOf().equals(code.getExpiryPolicyFactory());
  }
}
