package dev.holdfast.settings;

import static java.util.Objects.requireNonNull;

import dev.holdfast.HoldfastConfiguration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.cache.CacheException;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import org.jspecify.annotations.Nullable;

/** Brings what was configured for another provider into the ranks of {@link Settings}. */
final class ForeignSettings {

  private static final List<String> OBJECTS =
      List.of(
          "org.ehcache.jsr107.Eh107Configuration",
          "com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration");

  private final AtomicBoolean warnedOfObjects = new AtomicBoolean();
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
  static List<Rule> addBeneath(List<Rule> own, List<Rule> ofFile) {
    List<Rule> all = new ArrayList<>(ofFile);
    for (Rule rule : own) {
      if (!rule.scope().equals(Scope.FALLBACK) || !settle(ofFile, rule)) {
        all.removeIf(weaker -> weaker.setting().name().equals(rule.setting().name()));
        all.add(rule);
      }
    }
    return all;
  }

  /** Returns whether the file's rules put aside what code has said of the other rule's topic. */
  boolean displacesCode(List<Rule> ofFile, Rule other) {
    return file != null && file.outranksCode() && settle(ofFile, other);
  }

  /** Returns whether the file's rules speak of what the other rule does. */
  private static boolean settle(List<Rule> ofFile, Rule other) {
    return ofFile.stream().anyMatch(rule -> topicOf(rule).equals(topicOf(other)));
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

  /**
   * An application that has kept its old provider's jar probably makes its caches as JHipster does.
   */
  void warnOfObjects(String cacheName, ClassFinder classes) {
    if (foreign != null
        && OBJECTS.stream().anyMatch(name -> classes.findIfAny(name) != null)
        && warnedOfObjects.compareAndSet(false, true)) {
      Report.warn(
          cacheName,
          "its name in the settings declares it, so code that creates a cache only if getCache gives null never gets to give it its Ehcache or Caffeine configuration; set holdfast.manager.declare-caches=false if there is such code, or else true");
    }
  }

  /** Returns a copy of any configuration, with all that it holds. */
  <K, V> HoldfastConfiguration<K, V> adopt(String cacheName, Configuration<K, V> given) {
    Class<?> type = foreignClassOf(given);
    if (type != null && foreign == null) {
      throw new CacheException(
          Report.about(
              cacheName,
              "its configuration is a %s, whose bound and expiry would be lost; %s, or give a HoldfastConfiguration"
                  .formatted(type.getName(), SettingsFiles.ADD_COMPAT)));
    } else if (type != null) {
      return requireNonNull(foreign).adopt(cacheName, given);
    }
    if (given instanceof CompleteConfiguration<K, V> complete) {
      return new HoldfastConfiguration<>(complete);
    }
    return new HoldfastConfiguration<K, V>()
        .setTypes(given.getKeyType(), given.getValueType())
        .setStoreByValue(given.isStoreByValue());
  }

  /** Returns the other provider's class that the configuration is of, or null. */
  static @Nullable Class<?> foreignClassOf(Configuration<?, ?> given) {
    Class<?> type = given.getClass();
    while (type != null && !Settings.isOfAnotherProvider(type.getName())) {
      type = type.getSuperclass();
    }
    return type;
  }
}
