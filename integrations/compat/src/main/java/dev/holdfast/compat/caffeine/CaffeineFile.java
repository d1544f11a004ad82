package dev.holdfast.compat.caffeine;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import dev.holdfast.compat.plan.Plan;
import dev.holdfast.compat.plan.Reading;
import dev.holdfast.compat.plan.Spot;
import dev.holdfast.settings.Document;
import java.net.URI;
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
  static final String SECTION = "caffeine.jcache";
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

  public static Plan read(URI uri, Document file, Reading reading) {
    CaffeineSources sources = new CaffeineSources(reading);
    if (reading.isToPrint && new String(file.bytes(), UTF_8).contains("${")) {
      reading.warn(
          new Spot(file.source()),
          "its substitutions are printed with the values that they have now; write ${NAME} for one that is to follow a variable");
    }
    return guarded(new Spot(file.source()), () -> read(sources.named(uri, file), reading));
  }

  /** Reads what Caffeine takes when the URI leads to no file; returns null if that says nothing. */
  public static @Nullable Plan find(URI uri, Reading reading) {
    Spot spot = new Spot("the application's configuration");
    return guarded(
            spot, () -> new CaffeineSources(reading).unnamed(uri).map(all -> read(all, reading)))
        .orElse(null);
  }

  private static Plan read(Config all, Reading reading) {
    return new CaffeineFile(CaffeineSources.resolved(all), reading).read();
  }

  private static <T> T guarded(Spot file, Supplier<T> reader) {
    try {
      return reader.get();
    } catch (ConfigException e) {
      ConfigOrigin origin = e.origin();
      String cause =
          e.getMessage()
              + (e instanceof ConfigException.UnresolvedSubstitution
                  ? "; set that, or write its value here"
                  : "");
      throw origin == null
          ? file.refusal(cause)
          : spotOf(origin).refusal(cause.replace(origin.description() + ": ", ""));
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
    Config section = root.getConfig(SECTION);
    Config usual = section.getConfig(DEFAULT);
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
                name, new CaffeineCache(root, cache.withFallback(usual), reading).declared(name))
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
              .filter(i -> CaffeineCache.isPartOfSetting(path.get(i)))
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
