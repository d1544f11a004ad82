package dev.holdfast.compat.caffeine;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.Config;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.compat.plan.Durations;
import dev.holdfast.compat.plan.Plan;
import dev.holdfast.compat.plan.Reading;
import dev.holdfast.compat.plan.Spot;
import dev.holdfast.settings.FixedExpiryPolicy;
import dev.holdfast.settings.Foreign;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.expiry.Duration;
import javax.cache.expiry.EternalExpiryPolicy;
import org.jspecify.annotations.Nullable;

/** Turns one cache's part of the section, over its defaults, into settings. */
final class CaffeineCache {
  static final String NO_EVENTS =
      "with a maximum of 0 the cache stores nothing here, so its listeners hear nothing; give it a maximum of 1 if they must";
  private static final String LAZY = "policy.lazy-expiration.";
  private static final String EAGER = "policy.eager-expiration.";
  private static final String USUAL_COPIER =
      "com.github.benmanes.caffeine.jcache.copy.JavaSerializationCopier";

  /** Every setting that a cache has in Caffeine, with its default. */
  static final Map<String, @Nullable Object> DEFAULTS = defaults();

  private final Config root;
  private final Config cache;
  private final Reading reading;
  private final Spot spot;
  private final Map<String, Foreign.Line> lines = new LinkedHashMap<>();

  CaffeineCache(Config root, Config cache, Reading reading) {
    this.root = root;
    this.cache = cache;
    this.reading = reading;
    this.spot = CaffeineFile.spotOf(cache.origin());
  }

  private static Map<String, @Nullable Object> defaults() {
    Map<String, @Nullable Object> all = new HashMap<>();
    Stream.of("key-type", "value-type").forEach(path -> all.put(path, Object.class.getName()));
    Stream.of(
            "store-by-value.enabled",
            "read-through.enabled",
            "write-through.enabled",
            "monitoring.native-statistics",
            "monitoring.statistics",
            "monitoring.management")
        .forEach(path -> all.put(path, false));
    Stream.of("creation", "update", "access").forEach(path -> all.put(LAZY + path, "eternal"));
    Stream.of(
            "executor",
            "scheduler",
            "read-through.loader",
            "write-through.writer",
            EAGER + "after-write",
            EAGER + "after-access",
            EAGER + "variable",
            "policy.refresh.after-write",
            "policy.maximum.size",
            "policy.maximum.weight",
            "policy.maximum.weigher")
        .forEach(path -> all.put(path, null));
    all.put("store-by-value.strategy", USUAL_COPIER);
    all.put("listeners", List.of());
    return Collections.unmodifiableMap(all);
  }

  /** Returns whether the key is a part of some setting's path. */
  static boolean isPartOfSetting(String key) {
    return DEFAULTS.keySet().stream()
        .anyMatch(setting -> List.of(setting.split("\\.")).contains(key));
  }

  /** Returns whether the path is a setting's, or leads to one. */
  static boolean isSetting(String path) {
    return DEFAULTS.keySet().stream()
        .anyMatch(setting -> setting.equals(path) || setting.startsWith(path + "."));
  }

  /**
   * Of the defaults, a cache that code creates takes only what JCache's configuration cannot say.
   */
  Plan.Template created() {
    addCaffeinesOwn();
    Expiration fixed = fixedEager();
    Spot eager = spotOfEager();
    return fromCode -> {
      Map<String, Foreign.Line> all = Plan.storingAsCodeAsks(lines, fromCode, spot);
      if (eager != null
          && fromCode instanceof CompleteConfiguration<?, ?> complete
          && !(fromCode instanceof HoldfastConfiguration)
          && !EternalExpiryPolicy.factoryOf().equals(complete.getExpiryPolicyFactory())) {
        Expiration both = fixed == null ? null : fixed.with(complete.getExpiryPolicyFactory());
        if (both == null) {
          throw eager.refusal(
              "with this default, a cache that code gives an ExpiryPolicy "
                  + Expiration.CANNOT_JOIN);
        }
        expire(all, both, eager);
      }
      return all;
    };
  }

  Map<String, Foreign.Line> declared(String name) {
    for (String role : List.of("key-type", "value-type")) {
      if (cache.hasPath(role) && !cache.getString(role).equals(Object.class.getName())) {
        put(role, role, cache.getString(role));
      }
    }
    addCaffeinesOwn();
    addLazyExpiration(name);
    lines.put("store-by-value", spot.gives(isOn("store-by-value.enabled")));
    String copier = "store-by-value.strategy";
    if (isOn("store-by-value.enabled")
        && cache.hasPath(copier)
        && !cache.getString(copier).equals(USUAL_COPIER)) {
      reading.replaceCopier(
          cache.getString(copier),
          cache.hasPath("value-type") ? reading.find(cache.getString("value-type")) : null,
          spotOf(copier));
    }
    addSource("read-through", "loader");
    addSource("write-through", "writer");
    for (String setting : List.of("statistics", "management")) {
      if (isOn("monitoring." + setting)) {
        put(setting, "monitoring." + setting, true);
      }
    }
    if (cache.hasPath("listeners") && !cache.getStringList("listeners").isEmpty()) {
      if (lines.containsKey("enabled")) {
        reading.warn(spotOf("listeners"), NO_EVENTS);
      }
      put(
          "listeners",
          "listeners",
          cache.getStringList("listeners").stream()
              .map(root::getConfig)
              .map(CaffeineCache::itemOf)
              .collect(Collectors.joining(", ")));
    }
    return lines;
  }

  private void addCaffeinesOwn() {
    lines.put("dialect", spot.gives("caffeine"));
    addBound();
    Expiration fixed = fixedEager();
    if (cache.hasPath(EAGER + "variable") && fixed != null) {
      throw spotOf(EAGER + "variable")
          .refusal("variable cannot be combined with after-write or after-access; keep one");
    } else if (cache.hasPath(EAGER + "variable")) {
      put("expiry-policy", EAGER + "variable", cache.getString(EAGER + "variable"));
    } else if (fixed != null) {
      expire(lines, fixed, requireNonNull(spotOfEager()));
    }
    if (cache.hasPath("policy.refresh.after-write")) {
      put("refresh-after", "policy.refresh.after-write", durationAt("policy.refresh.after-write"));
    }
    Stream.of("executor", "scheduler")
        .filter(cache::hasPath)
        .forEach(path -> reading.tunes(path, spotOf(path)));
    if (isOn("monitoring.native-statistics")) {
      reading.tunes("native-statistics", spotOf("monitoring.native-statistics"));
    }
  }

  /** A bound of 0 keeps nothing in Caffeine, and would mean no bound here. */
  private void addBound() {
    String size = "policy.maximum.size";
    String weight = "policy.maximum.weight";
    String weigher = "policy.maximum.weigher";
    if (cache.hasPath(weight) && (cache.hasPath(size) || !cache.hasPath(weigher))) {
      throw spotOf(weight)
          .refusal(
              "a maximum weight needs a weigher and no maximum size; set size = null, or remove the weight");
    }
    String bound = cache.hasPath(weight) ? weight : size;
    if (cache.hasPath(bound)) {
      long most = cache.getLong(bound);
      put(most == 0 ? "enabled" : "max-size", bound, most == 0 ? "false" : Long.toString(most));
    }
    if (cache.hasPath(weight)) {
      put("weigher", weigher, cache.getString(weigher));
    }
  }

  /** Returns where the eager expiration is set, or null if it is not. */
  private @Nullable Spot spotOfEager() {
    return Stream.of("variable", "after-write", "after-access")
        .map(kind -> EAGER + kind)
        .filter(cache::hasPath)
        .findFirst()
        .map(this::spotOf)
        .orElse(null);
  }

  private @Nullable Expiration fixedEager() {
    String write = EAGER + "after-write";
    String access = EAGER + "after-access";
    return cache.hasPath(write) || cache.hasPath(access)
        ? Expiration.eager(nanosAt(write), nanosAt(access))
        : null;
  }

  private long nanosAt(String path) {
    return cache.hasPath(path) ? cache.getDuration(path, TimeUnit.NANOSECONDS) : Expiration.NEVER;
  }

  private void addLazyExpiration(String cacheName) {
    Duration creation = answerAt(LAZY + "creation");
    Duration update = answerAt(LAZY + "update");
    Duration access = answerAt(LAZY + "access");
    if (Stream.of(creation, update, access)
        .allMatch(answer -> answer == null || answer.isEternal())) {
      return;
    }
    Spot where = spotOf("policy.lazy-expiration");
    if (creation == null) {
      throw where.refusal("creation is null; give a duration, or eternal");
    }
    Expiration lazy = Expiration.lazy(new FixedExpiryPolicy(creation, update, access));
    Expiration fixed = fixedEager();
    Expiration both = fixed != null ? fixed.with(lazy) : spotOfEager() == null ? lazy : null;
    if (both == null) {
      throw where.refusal(
          "the cache \"%s\" %s, which is eternal unless it is set. The eager one is at %s"
              .formatted(cacheName, Expiration.CANNOT_JOIN, requireNonNull(spotOfEager()).text()));
    }
    expire(lines, both, where);
  }

  private static void expire(Map<String, Foreign.Line> lines, Expiration expiration, Spot where) {
    lines.keySet().removeIf(setting -> setting.startsWith("expir"));
    expiration.settings().forEach((setting, value) -> lines.put(setting, where.gives(value)));
  }

  private @Nullable Duration answerAt(String path) {
    if (!cache.hasPath(path)) {
      return null;
    }
    return cache.getString(path).equalsIgnoreCase("eternal")
        ? Duration.ETERNAL
        : Durations.ofJCache(cache.getDuration(path));
  }

  private void addSource(String mode, String role) {
    if (cache.hasPath(mode + "." + role)) {
      put(role, mode + "." + role, cache.getString(mode + "." + role));
      if (!isOn(mode + ".enabled")) {
        put(mode, mode, false);
      }
    }
  }

  private static String itemOf(Config listener) {
    List<String> options = new ArrayList<>();
    if (!listener.hasPath("synchronous") || !listener.getBoolean("synchronous")) {
      options.add("async");
    }
    if (listener.hasPath("filter")) {
      options.add("filter=" + listener.getString("filter"));
    }
    return listener.getString("class")
        + (options.isEmpty() ? "" : "(" + String.join(" ", options) + ")");
  }

  private boolean isOn(String path) {
    return cache.hasPath(path) && cache.getBoolean(path);
  }

  private String durationAt(String path) {
    return Durations.textOf(cache.getDuration(path));
  }

  private void put(String setting, String path, Object value) {
    lines.put(setting, spotOf(path).gives(value));
  }

  private Spot spotOf(String path) {
    return CaffeineFile.spotOf(cache.getValue(path).origin());
  }
}
