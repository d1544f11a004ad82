package dev.holdfast.settings;

import dev.holdfast.HoldfastConfiguration;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import javax.cache.CacheException;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.Factory;
import org.jspecify.annotations.Nullable;

/**
 * The settings of one cache manager, read once and immutable from then on.
 *
 * <p>There are two orders, applied one after the other. Sources decide between values of the same
 * key; see {@link Sources}. Scopes then decide, setting by setting, between the keys that apply to
 * a cache: its exact name, the longest pattern, what code set, {@code default}, what another
 * provider's file says, and {@code fallback}.
 *
 * <p>Every key and value is checked on loading, even an outranked one. Only classes wait until a
 * cache needs them, because system properties also reach managers that cannot see those classes.
 */
public final class Settings {
  /** The default manager's URI. It has no character that an MBean's name would have to change. */
  public static final URI DEFAULT_URI = URI.create("holdfast:default");

  /** Hibernate reads a missing timestamp as "table unchanged", and then serves stale results. */
  private static final List<String> TIMESTAMPS_REGIONS =
      List.of(
          "default-update-timestamps-region",
          "org.hibernate.cache.spi.TimestampsRegion",
          "org.hibernate.cache.spi.UpdateTimestampsCache",
          "org.hibernate.cache.UpdateTimestampsCache");

  /** Strongest first. */
  private final List<Rule> rules;

  private final Set<String> cacheNames;
  private final ManagerSettings manager;
  private final ClassFinder classes;
  private final ForeignSettings foreign;
  private final IdleSettings idle;
  private final Bounds bounds;

  private Settings(
      List<Rule> rules, ManagerSettings manager, ClassFinder classes, ForeignSettings foreign) {
    this.foreign = foreign;
    this.manager = manager;
    this.rules = rules;
    this.classes = classes;
    this.idle = new IdleSettings(rules);
    this.bounds = new Bounds(manager.maxMemory(), rules);
    Set<String> names = new TreeSet<>(foreign.declared());
    for (Rule rule : rules) {
      if (manager.declaresCaches().orElse(true)
          && rule.scope().kind() == Scope.Kind.EXACT
          && !rule.scope().loose()) {
        names.add(rule.scope().text());
      }
    }
    this.cacheNames = Collections.unmodifiableSet(names);
  }

  /**
   * Reads the file that the URI names, the given properties and the environment. The class loader
   * is held weakly, so that a manager which keeps its settings does not pin it.
   *
   * @param foreign the compat jar's service, if that is there
   * @throws CacheException if the file cannot be read, or a key or value is wrong
   */
  public static Settings load(
      @Nullable URI uri,
      ClassLoader loader,
      @Nullable Properties given,
      Map<String, String> environment,
      @Nullable Foreign foreign) {
    SettingsFiles files = SettingsFiles.read(uri == null ? DEFAULT_URI : uri, loader, foreign);
    List<List<Property>> sources =
        new ArrayList<>(
            Sources.read(files.own(), given == null ? new Properties() : given, environment));
    List<Rule> rules = new ArrayList<>();
    sources.forEach(source -> rules.addAll(parse(source)));
    // The sort is stable, so among equal scopes the stronger source stays ahead.
    rules.sort(Comparator.comparing(Rule::scope, Scope.STRONGEST_FIRST));
    ForeignSettings others = new ForeignSettings(foreign, files.translation());
    sources.add(others.ofManager());
    return new Settings(
        List.copyOf(rules), ManagerSettings.of(sources), new ClassFinder(loader, foreign), others);
  }

  /** Returns the caches that the settings declare by naming them, in alphabetical order. */
  public Set<String> cacheNames() {
    return cacheNames;
  }

  /** Returns how many background loads the manager's caches may run at once. */
  public int maxBackgroundLoads() {
    return manager.maxBackgroundLoads();
  }

  /** Returns the bytes that the manager's caches share, or 0 if they share none. */
  public long budget() {
    return manager.maxMemory();
  }

  public boolean putsInBudget(String cacheName, HoldfastConfiguration<?, ?> resolved) {
    return bounds.covers(cacheName, resolved);
  }

  /** Returns where disk tiers live. */
  public Path directory() {
    return manager.directory();
  }

  /**
   * Returns false if a cache may do without the files that another manager in this process has
   * open.
   */
  public boolean requiresPersistence() {
    return manager.requiresPersistence();
  }

  /** Returns whether another provider's file declares the cache. */
  public boolean isDeclaredByForeignFile(String cacheName) {
    return foreign.declared().contains(cacheName);
  }

  /** Returns whether the configuration is another provider's, which takes nothing from its file. */
  public static boolean isForeign(Configuration<?, ?> configuration) {
    return ForeignSettings.foreignClassOf(configuration) != null;
  }

  /** Returns whether the settings, in any scope, put the cache in Redis. */
  public boolean putsInRedis(String cacheName) {
    Rule redis = strongestRule(cacheName, SettingTable.row("redis"));
    return redis != null && Values.unlessNone(redis.property().value()).isPresent();
  }

  /**
   * Returns a new configuration: the one from code, with these settings applied.
   *
   * @throws CacheException if a class named for this cache is missing or unfit
   */
  public <K, V> HoldfastConfiguration<K, V> resolve(
      String cacheName, Configuration<K, V> fromCode) {
    HoldfastConfiguration<K, V> code = foreign.adopt(cacheName, fromCode);
    HoldfastConfiguration<K, V> resolved = new HoldfastConfiguration<>(code);
    List<Rule> ofFile = foreign.rulesOf(cacheName, fromCode);
    List<Rule> own = new ArrayList<>();
    for (Setting setting : SettingTable.ROWS) {
      Rule rule = strongestRule(cacheName, setting);
      // What the file outranks cannot hold off a default, which outranks the file.
      if (rule != null && (outranksCode(rule, code) || foreign.displacesCode(ofFile, rule))) {
        own.add(rule);
      }
    }
    ExpirySetting.keepOneKind(own);
    List<Rule> applied = ForeignSettings.addBeneath(own, ofFile);
    Setting bound = null;
    for (Rule rule : applied) {
      rule.apply(cacheName, resolved, classes);
      if (Bounds.isBound(rule.setting())) {
        bound = rule.setting();
      }
    }
    Bounds.keepOne(cacheName, resolved, bound);
    if (!resolved.isSet("exact-expiry") && Serverless.isHost(System.getenv())) {
      resolved.setExactExpiry(true);
    }
    boolean meantForRedis = resolved.isEnabled() && resolved.getRedis() != null;
    if (!code.isStoreByValue()
        && !Placement.hasTier(code)
        && applied.stream().noneMatch(Settings::namesATier)) {
      Placement.keepReferencesOnHeap(cacheName, resolved);
    }
    Placement.fit(cacheName, resolved);
    if (!meantForRedis
        && resolved.isReferencePreferred()
        && applied.stream().noneMatch(rule -> rule.setting().name().equals("store-by-value"))) {
      resolved.setStoreByValue(false);
    }
    return resolved;
  }

  /** Logs the settings that a cache ended up with, and warns of any that can have no effect. */
  public void report(String cacheName, HoldfastConfiguration<?, ?> resolved) {
    boolean inBudget = bounds.covers(cacheName, resolved);
    Report.describe(cacheName, resolved, inBudget ? budget() : 0);
    idle.check(cacheName, resolved, inBudget, setting -> strongestRule(cacheName, setting));
    bounds.check(cacheName, resolved);
  }

  /** Hears that a cache has been opened because it is declared, and not by its code. */
  public void reportDeclared(String cacheName) {
    if (manager.declaresCaches().isEmpty() && !isDeclaredByForeignFile(cacheName)) {
      foreign.warnOfObjects(cacheName, classes);
    }
  }

  /** Warns of what only the manager's whole life can show. */
  public void reportClosing() {
    bounds.checkAtClosing();
  }

  private static boolean namesATier(Rule rule) {
    return rule.scope().isSpecific() && rule.setting().name().matches("off-heap|disk");
  }

  private @Nullable Rule strongestRule(String cacheName, Setting setting) {
    boolean exactOnly = setting.risksStaleness() && isTimestampsRegion(cacheName);
    for (Rule rule : rules) {
      if (Bounds.choiceOf(rule.setting()).equals(Bounds.choiceOf(setting))
          && rule.scope().matches(cacheName)) {
        boolean applies =
            rule.setting().name().equals(setting.name())
                && (!exactOnly || rule.scope().kind() == Scope.Kind.EXACT);
        return applies ? rule : null;
      }
    }
    return null;
  }

  private static boolean outranksCode(Rule rule, HoldfastConfiguration<?, ?> code) {
    return rule.scope().isSpecific() || !rule.setting().setInCode().test(code);
  }

  /**
   * Returns what tells a manager's caches from the default manager's: its URI if that is only a
   * name. Where a file is, may change with each release of an application.
   */
  public static String namespaceOf(URI uri) {
    return uri.equals(DEFAULT_URI) || !SettingsLocation.isName(uri) ? "" : uri.toString();
  }

  /** Returns whether both factories are of one class that the settings name. */
  public static boolean nameOneClass(@Nullable Factory<?> one, @Nullable Factory<?> other) {
    return one instanceof NamedFactory<?> first
        && other instanceof NamedFactory<?> second
        && first.named() == second.named();
  }

  public static boolean isOfAnotherProvider(String className) {
    return className.startsWith("org.ehcache.")
        || className.startsWith("com.github.benmanes.caffeine.");
  }

  /** Returns whether this is where Hibernate notes when each table last changed. */
  public static boolean isTimestampsRegion(String cacheName) {
    // Hibernate may put a prefix before any region's name.
    return TIMESTAMPS_REGIONS.stream().anyMatch(cacheName::endsWith);
  }

  /** Parses what one source says of caches. */
  private static List<Rule> parse(List<Property> source) {
    Map<Map.Entry<Scope, String>, Rule> rules = new LinkedHashMap<>();
    for (Property property : source) {
      if (ManagerSettings.covers(property.key())) {
        continue;
      }
      Rule rule = Rule.parse(property);
      Rule earlier =
          rules.putIfAbsent(Map.entry(rule.scope(), Bounds.choiceOf(rule.setting())), rule);
      if (earlier != null && !earlier.setting().name().equals(rule.setting().name())) {
        throw Bounds.both(earlier.property(), property);
      } else if (earlier != null) {
        property.checkAgreesWith(earlier.property());
      }
    }
    // Patterns of one length go by their text, since Properties have no order to go by.
    return rules.values().stream()
        .sorted(Comparator.comparing(rule -> rule.scope().text()))
        .toList();
  }
}
