package dev.holdfast.settings;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The settings under {@code holdfast.manager.}, which belong to no one cache. */
record ManagerSettings(
    int maxBackgroundLoads,
    boolean declaresCaches,
    boolean readsEnvironment,
    long maxMemory,
    Path directory) {
  static final String PREFIX = "holdfast.manager.";

  private static final String MAX_BACKGROUND_LOADS = "max-background-loads";
  private static final String DECLARE_CACHES = "declare-caches";

  /** A framework's default, which even the file outranks. */
  private static final String FALLBACK_DECLARE_CACHES = Rule.FALLBACK_PREFIX + DECLARE_CACHES;

  static final String READ_ENVIRONMENT = "read-environment";

  static final String MAX_MEMORY = "max-memory";
  private static final String DIRECTORY = "directory";
  static final List<String> NAMES =
      List.of(MAX_MEMORY, DIRECTORY, MAX_BACKGROUND_LOADS, DECLARE_CACHES, READ_ENVIRONMENT);

  /** Below the usual size of a pool of database connections, so that requests still get one. */
  private static final int DEFAULT_BACKGROUND_LOADS = 8;

  static boolean covers(String key) {
    return key.equalsIgnoreCase(FALLBACK_DECLARE_CACHES)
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
        first(
            sources,
            PREFIX + MAX_BACKGROUND_LOADS,
            ManagerSettings::limit,
            DEFAULT_BACKGROUND_LOADS),
        first(
            sources,
            PREFIX + DECLARE_CACHES,
            Values::flag,
            first(sources, FALLBACK_DECLARE_CACHES, Values::flag, true)),
        first(sources, PREFIX + READ_ENVIRONMENT, Values::flag, true),
        first(sources, PREFIX + MAX_MEMORY, Bytes::ofHeap, 0L),
        first(sources, PREFIX + DIRECTORY, ManagerSettings::path, Path.of("holdfast-data")));
  }

  /** Checks what every source says, and takes the first source that has the setting. */
  private static <T> T first(
      List<List<Property>> sources, String key, Function<String, T> parser, T otherwise) {
    List<T> values = new ArrayList<>();
    for (List<Property> source : sources) {
      List<Property> given =
          source.stream().filter(each -> each.key().equalsIgnoreCase(key)).toList();
      for (Property property : given) {
        values.add(property.parse(parser));
        property.checkAgreesWith(given.get(0));
      }
    }
    return values.isEmpty() ? otherwise : values.get(0);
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
