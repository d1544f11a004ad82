package dev.holdfast.settings;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The settings under {@code holdfast.manager.}, which belong to no one cache.
 *
 * @param declaresCaches is empty if nobody has said
 */
record ManagerSettings(
    int maxBackgroundLoads,
    Optional<Boolean> declaresCaches,
    boolean readsEnvironment,
    long maxMemory,
    Path directory,
    boolean requiresPersistence) {
  static final String PREFIX = "holdfast.manager.";

  private static final String MAX_BACKGROUND_LOADS = "max-background-loads";
  private static final String DECLARE_CACHES = "declare-caches";

  private static final String REQUIRE_PERSISTENCE = "require-persistence";

  static final String READ_ENVIRONMENT = "read-environment";

  static final String MAX_MEMORY = "max-memory";
  private static final String DIRECTORY = "directory";
  static final List<String> NAMES =
      List.of(
          MAX_MEMORY,
          DIRECTORY,
          REQUIRE_PERSISTENCE,
          MAX_BACKGROUND_LOADS,
          DECLARE_CACHES,
          READ_ENVIRONMENT);

  /** Those for which a framework may give a fallback, which even the file outranks. */
  private static final List<String> WITH_FALLBACK = List.of(DECLARE_CACHES, REQUIRE_PERSISTENCE);

  /** Below the usual size of a pool of database connections, so that requests still get one. */
  private static final int DEFAULT_BACKGROUND_LOADS = 8;

  static boolean covers(String key) {
    return WITH_FALLBACK.stream()
            .anyMatch(name -> key.equalsIgnoreCase(Rule.FALLBACK_PREFIX + name))
        || NAMES.stream().anyMatch(name -> key.equalsIgnoreCase(PREFIX + name));
  }

  /** Returns the key that was probably meant by an unknown one, if that is a manager's. */
  static @Nullable String keyNear(String key) {
    String typed = key.substring(key.lastIndexOf('.') + 1);
    String nearest = Text.nearest(typed, NAMES);
    // A cache has a max-memory too.
    boolean mayBeOfCache =
        nearest.equals(MAX_MEMORY)
            && key.chars().filter(c -> c == '.').count() > 1
            && !Text.startsWithIgnoreCase(key, PREFIX);
    return Text.isNear(typed, nearest) && !mayBeOfCache ? PREFIX + nearest : null;
  }

  static ManagerSettings of(List<List<Property>> sources) {
    return new ManagerSettings(
        first(sources, MAX_BACKGROUND_LOADS, ManagerSettings::limit)
            .orElse(DEFAULT_BACKGROUND_LOADS),
        first(sources, DECLARE_CACHES, Values::flag),
        first(sources, READ_ENVIRONMENT, Values::flag).orElse(true),
        first(sources, MAX_MEMORY, Bytes::ofHeap).orElse(0L),
        first(sources, DIRECTORY, ManagerSettings::path).orElse(Path.of("holdfast-data")),
        first(sources, REQUIRE_PERSISTENCE, Values::flag).orElse(true));
  }

  /** Checks what every source says, and takes the first source that has the setting. */
  private static <T> Optional<T> first(
      List<List<Property>> sources, String name, Function<String, T> parser) {
    List<T> values = valuesOf(sources, PREFIX + name, parser);
    if (WITH_FALLBACK.contains(name)) {
      values.addAll(valuesOf(sources, Rule.FALLBACK_PREFIX + name, parser));
    }
    return values.stream().findFirst();
  }

  private static <T> List<T> valuesOf(
      List<List<Property>> sources, String key, Function<String, T> parser) {
    List<T> values = new ArrayList<>();
    for (List<Property> source : sources) {
      List<Property> given =
          source.stream().filter(each -> each.key().equalsIgnoreCase(key)).toList();
      for (Property property : given) {
        values.add(property.parse(parser));
        property.checkAgreesWith(given.get(0));
      }
    }
    return values;
  }

  private static Path path(String text) {
    if (text.isEmpty()
        || text.matches("(?s)~(/.*)?|file:.*")
        || text.chars().anyMatch(Character::isISOControl)) {
      throw new BadValueException(
          "give a path such as /var/cache/shop or ${user.home}/cache; in a file, write / for \\");
    }
    try {
      return Path.of(text);
    } catch (InvalidPathException e) {
      throw new BadValueException("that is no path: " + e.getReason());
    }
  }

  private static int limit(String text) {
    int limit = Values.count(text);
    if (limit < 1) {
      throw new BadValueException("give 1 or more");
    }
    return limit;
  }
}
