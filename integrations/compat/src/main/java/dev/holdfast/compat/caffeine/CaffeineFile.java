package dev.holdfast.compat.caffeine;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigResolveOptions;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import dev.holdfast.compat.plan.Plan;
import dev.holdfast.compat.plan.Reading;
import dev.holdfast.compat.plan.Spot;
import dev.holdfast.settings.Document;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the caches of a {@code caffeine.jcache} section. Caffeine 3.3 takes a name with dots for
 * one quoted key, and earlier releases for a path; both are read.
 */
public final class CaffeineFile {
  private static final String SECTION = "caffeine.jcache";
  private static final String DEFAULT = "default";
  private static final Pattern MERGED = Pattern.compile("merge of ([^,]+): (\\d{1,9})\\b");

  private final Config root;
  private final Reading reading;
  private final Plan plan = new Plan();
  private final Set<List<String>> caches = new TreeSet<>(Comparator.comparing(List::toString));

  private CaffeineFile(Config root, Reading reading) {
    this.root = root;
    this.reading = reading;
  }

  public static Plan read(Document file, Reading reading) {
    Spot spot = new Spot(file.source());
    ClassLoader loader = reading.loader;
    return guarded(
        spot,
        () -> {
          Config own = ConfigFactory.parseURL(file.url(), options(loader).setAllowMissing(false));
          if (!own.root().containsKey("caffeine")) {
            throw spot.refusal(
                "it has no caffeine.jcache section; check that the URI names the right file");
          }
          return read(own, loader, reading);
        });
  }

  /**
   * Reads the file that Caffeine takes when it is given none; returns null if that has no section.
   */
  public static @Nullable Plan find(ClassLoader loader, Reading reading) {
    if (System.getProperty("config.url") != null) {
      Reading.log(
          "config.url is set, and Holdfast reads no settings over the network; if it has a caffeine.jcache section, name a copy in config.file");
      return null;
    }
    Config own;
    try {
      own = ConfigFactory.defaultApplication(options(loader));
    } catch (ConfigException e) {
      Reading.log(
          "The application's configuration cannot be read, so any caffeine.jcache section in it does not apply: "
              + e.getMessage());
      return null;
    }
    boolean hasSection =
        own.root().containsKey("caffeine")
            || System.getProperties().stringPropertyNames().stream()
                .anyMatch(name -> name.startsWith(SECTION));
    return hasSection
        ? guarded(new Spot("the application's configuration"), () -> read(own, loader, reading))
        : null;
  }

  private static ConfigParseOptions options(ClassLoader loader) {
    return ConfigParseOptions.defaults()
        .setClassLoader(loader)
        .setIncluder(new LocalIncludes(null));
  }

  /** What cannot be resolved is left, since most of such a file is for others. */
  private static Plan read(Config own, ClassLoader loader, Reading reading) {
    Config all =
        ConfigFactory.parseProperties(System.getProperties())
            .withFallback(own)
            .withFallback(ConfigFactory.parseResources("reference.conf", options(loader)));
    return new CaffeineFile(
            all.resolve(ConfigResolveOptions.defaults().setAllowUnresolved(true)), reading)
        .read();
  }

  private static Plan guarded(Spot file, Supplier<Plan> reader) {
    try {
      return reader.get();
    } catch (ConfigException e) {
      ConfigOrigin origin = e.origin();
      throw (origin == null ? file : spotOf(origin))
          .refusal(
              origin == null
                  ? String.valueOf(e.getMessage())
                  : String.valueOf(e.getMessage()).replace(origin.description() + ": ", ""));
    } catch (StackOverflowError e) {
      throw file.refusal("it is nested too deeply; check that the URI names the right file");
    }
  }

  /**
   * Of an object that several files add to, the library tells only in words, the strongest first.
   */
  static Spot spotOf(ConfigOrigin origin) {
    Matcher merged = MERGED.matcher(origin.description());
    if (merged.lookingAt()) {
      return new Spot(merged.group(1)).atLine(Integer.parseInt(merged.group(2)));
    }
    return new Spot(origin.url() != null ? origin.url().toString() : origin.description())
        .atLine(origin.lineNumber());
  }

  private Plan read() {
    Config section = root.hasPath(SECTION) ? root.getConfig(SECTION) : ConfigFactory.empty();
    Config usual = section.hasPath(DEFAULT) ? section.getConfig(DEFAULT) : ConfigFactory.empty();
    section.root().forEach((key, value) -> visit(List.of(key), value));
    for (List<String> path : caches) {
      declare(path, section.getConfig(ConfigUtil.joinPath(path)), usual);
    }
    plan.others = new CaffeineCache(root, usual, reading).created();
    return plan.finish(reading, "Caffeine");
  }

  private void declare(List<String> path, Config cache, Config usual) {
    String name = String.join(".", path);
    if (path.size() > 1 && path.stream().anyMatch(segment -> segment.contains("."))) {
      reading.warn(
          spotOf(cache.origin()),
          "Caffeine finds no cache here, and nor does Holdfast; put its name directly in "
              + SECTION);
    } else if (!name.equals(DEFAULT)
        && plan.declared.put(
                name, new CaffeineCache(root, cache.withFallback(usual), reading).declared())
            != null) {
      throw spotOf(cache.origin())
          .refusal("the cache " + name + " is here both with and without quotes; keep one");
    }
  }

  /** Takes each leaf for a setting of some cache, or else warns that it is none. */
  private void visit(List<String> path, ConfigValue value) {
    if (value instanceof ConfigObject object && !object.isEmpty()) {
      if (!isListener(path, object)) {
        object.forEach(
            (key, child) -> visit(Stream.concat(path.stream(), Stream.of(key)).toList(), child));
      }
      return;
    }
    for (int end = 1; end < path.size(); end++) {
      if (CaffeineCache.isSetting(String.join(".", path.subList(end, path.size())))) {
        caches.add(path.subList(0, end));
        return;
      }
    }
    if (value instanceof ConfigObject) {
      caches.add(path);
    } else {
      reading.warn(
          spotOf(value.origin()),
          String.join(".", path)
              + " is none of Caffeine's settings, so it has no effect there or here");
      int end =
          IntStream.range(1, path.size())
              .filter(i -> CaffeineCache.isSetting(path.get(i)))
              .findFirst()
              .orElse(path.size() - 1);
      if (end > 0) {
        caches.add(path.subList(0, end));
      }
    }
  }

  /** Caches refer to a listener by its path, which may be anywhere. */
  private static boolean isListener(List<String> path, ConfigObject object) {
    return path.equals(List.of("listeners"))
        || (object.containsKey("class") && !(object.get("class") instanceof ConfigObject));
  }
}
