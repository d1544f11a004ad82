package dev.holdfast.tiers;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Warnings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A directory for each test, the managers that it opens, and what they log. */
public final class Rig implements BeforeEachCallback, AfterEachCallback {
  public static final String NAME = "books";

  private final Deque<AutoCloseable> owned = new ArrayDeque<>();
  public Path directory;
  public Warnings warnings;

  @Override
  public void beforeEach(ExtensionContext context) throws IOException {
    directory = Files.createTempDirectory("tiers").toRealPath();
    warnings = new Warnings();
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    try (Warnings unused = warnings) {
      while (!owned.isEmpty()) {
        owned.pop().close();
      }
      delete(directory);
    }
  }

  public <T extends AutoCloseable> T own(T resource) {
    owned.push(resource);
    return resource;
  }

  /** Takes defaults such as {@code "disk=1MB persistent=true"}. */
  public static Properties settings(Path directory, String defaults) {
    Properties settings = new Properties();
    settings.setProperty("holdfast.manager.directory", directory.toString());
    for (String setting : defaults.split(" ", -1)) {
      String[] parts = setting.split("=", 2);
      settings.setProperty(
          parts[0].startsWith("holdfast.") ? parts[0] : "holdfast.default." + parts[0], parts[1]);
    }
    return settings;
  }

  public CacheManager manager(String defaults) {
    return manager(defaults, null);
  }

  public CacheManager manager(String defaults, ClassLoader loader) {
    return own(
        new HoldfastCachingProvider().getCacheManager(null, loader, settings(directory, defaults)));
  }

  /** Opens the one cache of a new manager. */
  public <K, V> HoldfastCache<K, V> open(String defaults) {
    return open(defaults, new HoldfastConfiguration<>());
  }

  public <K, V> HoldfastCache<K, V> open(
      String defaults, HoldfastConfiguration<K, V> configuration) {
    return (HoldfastCache<K, V>) manager(defaults).createCache(NAME, configuration);
  }

  public static <K, V> Map<K, V> contents(Cache<K, V> cache) {
    Map<K, V> contents = new HashMap<>();
    cache.forEach(
        entry ->
            assertThat(
                "a key met twice",
                contents.put(entry.getKey(), entry.getValue()),
                is(nullValue())));
    return contents;
  }

  /** Returns the files whose names end so, in order. */
  public List<Path> files(String ending) throws IOException {
    try (Stream<Path> all = Files.walk(directory)) {
      return all.filter(Files::isRegularFile)
          .filter(path -> path.toString().endsWith(ending))
          .sorted()
          .toList();
    }
  }

  /** Returns a copy of the directory, which may be in use. */
  public Path filesAsAKillLeavesThem() throws IOException {
    Path copy = Files.createTempDirectory("killed");
    own(() -> delete(copy));
    for (Path file : files("")) {
      if (!file.endsWith("holdfast.lock")) {
        Path target = copy.resolve(directory.relativize(file));
        Files.createDirectories(target.getParent());
        Files.copy(file, target);
      }
    }
    return copy;
  }

  public long bytesInFiles() throws IOException {
    return files("").stream().mapToLong(path -> path.toFile().length()).sum();
  }

  public void assertWarned(String text) {
    assertThat(warnings.messages(), hasItem(containsString(text)));
  }

  public static void delete(Path folder) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }
}
