package dev.holdfast.compat.plan;

import static java.util.Objects.requireNonNull;

import dev.holdfast.settings.Foreign;
import dev.holdfast.settings.Settings;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;

/**
 * Another provider's file as Holdfast's settings. It is filled once, and only read from then on.
 */
public final class Plan implements Foreign.Translation {
  /** What makes a cache lose entries, and so must not reach Hibernate's timestamps unasked. */
  private static final Pattern LOSING =
      Pattern.compile("enabled|max-.*|expir.*|refresh-after|off-heap|disk|persistent");

  /** What the file gives a cache that code creates. */
  public interface Template {
    Map<String, Foreign.Line> given(Configuration<?, ?> fromCode);
  }

  public final Map<String, Foreign.Line> manager = new LinkedHashMap<>();

  /** The caches that exist without any code. */
  public final Map<String, Map<String, Foreign.Line>> declared = new LinkedHashMap<>();

  /** For the caches that code creates under these names. */
  public final Map<String, Template> named = new LinkedHashMap<>();

  /** For those that it creates under any other. */
  public Template others = fromCode -> Map.of();

  /** For those that it creates from an Ehcache configuration, which takes no template. */
  public Template ofEhcacheObjects = fromCode -> Map.of();

  public boolean outranksCode;

  List<String> warnings = List.of();

  /** Ends the filling. */
  public Plan finish(Reading reading, String product) {
    for (String name : names()) {
      if (Settings.isTimestampsRegion(name)) {
        of(name, new MutableConfiguration<>()).entrySet().stream()
            .filter(Plan::loses)
            .findFirst()
            .ifPresent(line -> reading.warnOfTimestamps(new Spot(line.getValue().source())));
      }
    }
    warnings = reading.warnings(product);
    return this;
  }

  /**
   * Adds that a cache copies if its code asks it to, so that no framework's preference for
   * references applies.
   */
  public static Map<String, Foreign.Line> storingAsCodeAsks(
      Map<String, Foreign.Line> lines, Configuration<?, ?> fromCode, Spot spot) {
    Map<String, Foreign.Line> all = new LinkedHashMap<>(lines);
    if (fromCode.isStoreByValue()) {
      all.putIfAbsent("store-by-value", spot.gives(true));
    }
    return all;
  }

  /** Returns whether it gives the caches from code more than any file does. */
  boolean hasDefaults() {
    return !Set.of("dialect", "store-by-value")
        .containsAll(others.given(new MutableConfiguration<>()).keySet());
  }

  public Plan reported() {
    warnings.forEach(Reading::log);
    return this;
  }

  Set<String> names() {
    Set<String> names = new LinkedHashSet<>(declared.keySet());
    names.addAll(named.keySet());
    return names;
  }

  private static boolean loses(Map.Entry<String, Foreign.Line> line) {
    return LOSING.matcher(line.getKey()).matches()
        && !line.getValue().value().matches("never|unlimited");
  }

  public static boolean isCaffeines(Configuration<?, ?> fromCode) {
    return Reading.isA(
        fromCode.getClass(),
        "com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration");
  }

  @Override
  public Set<String> declared() {
    return declared.keySet();
  }

  @Override
  public Map<String, Foreign.Line> ofManager() {
    return manager;
  }

  @Override
  public boolean outranksCode() {
    return outranksCode;
  }

  @Override
  public Map<String, Foreign.Line> of(String cacheName, Configuration<?, ?> fromCode) {
    if (isCaffeines(fromCode)) {
      return Map.of();
    } else if (fromCode.getClass().getName().startsWith("org.ehcache.")) {
      return ofEhcacheObjects.given(fromCode);
    } else if (declared.containsKey(cacheName)) {
      return declared.get(cacheName);
    }
    Map<String, Foreign.Line> lines;
    try {
      lines = new LinkedHashMap<>(named.getOrDefault(cacheName, others).given(fromCode));
    } catch (CacheException refusal) {
      throw Spot.ofCache(cacheName).refusal(requireNonNull(refusal.getMessage()));
    }
    if (Settings.isTimestampsRegion(cacheName) && !named.containsKey(cacheName)) {
      lines.entrySet().stream()
          .filter(Plan::loses)
          .findFirst()
          .ifPresent(
              line ->
                  Reading.log(
                      "%s: this default would bound or expire Hibernate's timestamps, and one that is lost makes it serve stale query results, so \"%s\" does not take it"
                          .formatted(line.getValue().source(), cacheName)));
      lines.keySet().removeIf(LOSING.asMatchPredicate());
    }
    return lines;
  }
}
