package dev.holdfast.settings;

import dev.holdfast.HoldfastConfiguration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import javax.cache.CacheException;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import org.jspecify.annotations.Nullable;

/** Brings what was configured for another provider into the ranks of {@link Settings}. */
final class ForeignSettings {

  private final @Nullable Foreign foreign;
  private final Foreign.@Nullable Translation file;

  /** Checks the values of the caches that the file declares. */
  ForeignSettings(@Nullable Foreign foreign, Foreign.@Nullable Translation file) {
    this.foreign = foreign;
    this.file = file;
    declared().forEach(name -> rulesOf(name, new MutableConfiguration<>()));
  }

  Set<String> declared() {
    return file == null ? Set.of() : file.declared();
  }

  List<Property> ofManager() {
    Map<String, Foreign.Line> lines = file == null ? Map.of() : file.ofManager();
    return lines.entrySet().stream()
        .map(each -> propertyOf(ManagerSettings.PREFIX + each.getKey(), each.getValue()))
        .toList();
  }

  /** Returns the file's rules for a cache, in the table's order, but for what its code has set. */
  List<Rule> rulesOf(String cacheName, Configuration<?, ?> fromCode) {
    Map<String, Foreign.Line> lines = file == null ? Map.of() : file.of(cacheName, fromCode);
    List<Rule> rules = new ArrayList<>();
    for (Setting setting : SettingTable.ROWS) {
      Foreign.Line line = lines.get(setting.name());
      if (line != null
          && !(fromCode instanceof HoldfastConfiguration<?, ?> own && isSetBy(own, setting))) {
        Property property = propertyOf(Rule.CACHE_PREFIX + cacheName + "." + setting.name(), line);
        rules.add(
            new Rule(
                property,
                new Scope(Scope.Kind.EXACT, cacheName, false),
                setting,
                property.parse(setting.parser())));
      }
    }
    return rules;
  }

  /** Returns a cache's rules in the order to apply them. The file's outrank only a fallback. */
  List<Rule> addBeneath(List<Rule> own, String cacheName, Configuration<?, ?> fromCode) {
    List<Rule> all = rulesOf(cacheName, fromCode);
    Set<String> topics = all.stream().map(ForeignSettings::topicOf).collect(Collectors.toSet());
    for (Rule rule : own) {
      if (!rule.scope().equals(Scope.FALLBACK) || !topics.contains(topicOf(rule))) {
        all.removeIf(weaker -> weaker.setting().name().equals(rule.setting().name()));
        all.add(rule);
      }
    }
    return all;
  }

  private static String topicOf(Rule rule) {
    return ExpirySetting.isOfExpiry(rule.setting()) ? "expiry" : Bounds.choiceOf(rule.setting());
  }

  /** Holdfast's own setters outrank the file. What JCache's have set, the file may outrank. */
  private static boolean isSetBy(HoldfastConfiguration<?, ?> code, Setting setting) {
    if (Bounds.isBound(setting)) {
      return !code.isUnboundedByDefault();
    }
    return ExpirySetting.isOfExpiry(setting)
        ? code.isSet("expire-after-write") || code.isSet("expire-after-access")
        : code.isSet(setting.name());
  }

  private static Property propertyOf(String key, Foreign.Line line) {
    return new Property(key, line.value(), line.source());
  }

  /** Returns a copy of any configuration, with all that it holds. */
  <K, V> HoldfastConfiguration<K, V> adopt(String cacheName, Configuration<K, V> given) {
    for (Class<?> type = given.getClass(); type != null; type = type.getSuperclass()) {
      if (Settings.isOfAnotherProvider(type.getName())) {
        if (foreign == null) {
          throw new CacheException(
              Report.about(
                  cacheName,
                  "its configuration is a %s, whose bound and expiry would be lost; %s, or give a HoldfastConfiguration"
                      .formatted(type.getName(), SettingsFiles.ADD_COMPAT)));
        }
        return foreign.adopt(cacheName, given);
      }
    }
    if (given instanceof CompleteConfiguration<K, V> complete) {
      return new HoldfastConfiguration<>(complete);
    }
    return new HoldfastConfiguration<K, V>()
        .setTypes(given.getKeyType(), given.getValueType())
        .setStoreByValue(given.isStoreByValue());
  }
}
