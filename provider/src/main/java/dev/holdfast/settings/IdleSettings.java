package dev.holdfast.settings;

import static dev.holdfast.EvictionPolicy.LRU;
import static dev.holdfast.EvictionPolicy.SLRU;

import dev.holdfast.HoldfastConfiguration;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Warns of the settings that can have no effect on one manager's caches. */
final class IdleSettings {
  /** A setting that does nothing unless another is as {@code condition} says. */
  private record Need(
      String setting, String other, String condition, Predicate<HoldfastConfiguration<?, ?>> met) {}

  private static final List<Need> NEEDS =
      List.of(
          new Need("policy", "max-size", "set", it -> it.getMaxSize() > 0 || it.getMaxMemory() > 0),
          new Need("gets-per-promote", "policy", "lru", it -> it.getPolicy() == LRU),
          new Need("shrink-ratio", "policy", "lru", it -> it.getPolicy() == LRU),
          new Need("probation-ratio", "policy", "slru", it -> it.getPolicy() == SLRU),
          beforeExpiry("refresh-after", HoldfastConfiguration::getRefreshAfter),
          beforeExpiry("expire-after-access", HoldfastConfiguration::getExpireAfterAccess),
          new Need("read-through", "loader", "set", it -> it.getCacheLoaderFactory() != null),
          new Need("write-through", "writer", "set", it -> it.getCacheWriterFactory() != null),
          new Need("persistent", "disk", "set", it -> it.getDisk() != 0),
          new Need("disk-allow", "disk", "set", it -> it.getDisk() != 0),
          new Need("tier-codec", "off-heap or disk", "set", Placement::hasTier),
          onRedis("near-cache"),
          onRedis("redis-allow"),
          onRedis("redis-codec"),
          onRedis("redis-credentials"),
          onRedis("on-redis-failure"));

  private final List<Rule> rules;
  private final Set<Rule> warnedOf = ConcurrentHashMap.newKeySet();

  IdleSettings(List<Rule> rules) {
    this.rules = rules;
  }

  private static Need onRedis(String setting) {
    return new Need(setting, "redis", "set", it -> it.getRedis() != null);
  }

  private static Need beforeExpiry(
      String setting, Function<HoldfastConfiguration<?, ?>, @Nullable Duration> getter) {
    return new Need(
        setting,
        "expire-after-write",
        "longer",
        it -> {
          Duration own = getter.apply(it);
          Duration life = it.getExpireAfterWrite();
          return own == null || life == null || own.compareTo(life) < 0;
        });
  }

  /** Takes a cache as it was made, and what finds the rule that applies to it for a setting. */
  void check(
      String cacheName,
      HoldfastConfiguration<?, ?> made,
      boolean inBudget,
      Function<Setting, @Nullable Rule> ruleOf) {
    if (!made.isEnabled()) {
      return;
    }
    for (Need need : NEEDS) {
      Setting setting = SettingTable.row(need.setting);
      boolean met = need.met.test(made) || (inBudget && need.other.equals("max-size"));
      if (!met && !setting.isAtDefault(made)) {
        Rule rule = ruleOf.apply(setting);
        if (rule == null || rule.scope().kind() == Scope.Kind.EXACT || servesNoOther(rule, need)) {
          Report.warn(
              cacheName,
              "%s has no effect unless %s is %s"
                  .formatted(need.setting, need.other, need.condition));
        }
      }
    }
    checkSpelling(cacheName);
  }

  /** A default or a pattern may be meant for other caches, and is worth one warning at most. */
  private boolean servesNoOther(Rule rule, Need need) {
    return rules.stream()
            .filter(each -> List.of(need.other.split(" or ")).contains(each.setting().name()))
            .allMatch(each -> each.scope().equals(rule.scope()) && !placesSome(each))
        && warnedOf.add(rule);
  }

  /**
   * Where a cache's entries live, {@link Placement} may overrule for one and not for the others.
   */
  private static boolean placesSome(Rule rule) {
    return rule.setting().name().matches("off-heap|disk|redis")
        && Values.unlessNone(rule.property().value()).isPresent();
  }

  private void checkSpelling(String cacheName) {
    List<Rule> alike =
        rules.stream()
            .filter(rule -> rule.scope().kind() == Scope.Kind.EXACT)
            .filter(rule -> rule.scope().looksLike(cacheName))
            .toList();
    if (!alike.isEmpty() && alike.stream().noneMatch(rule -> rule.scope().matches(cacheName))) {
      Report.warn(
          cacheName,
          alike.get(0).property().describe()
              + ", which does not apply here; a name counts letter for letter");
    }
  }
}
