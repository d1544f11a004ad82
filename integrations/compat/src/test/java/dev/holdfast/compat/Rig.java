package dev.holdfast.compat;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Warnings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Properties;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A directory for each test, the managers that it opens on files there, and what Holdfast logs. */
final class Rig implements BeforeEachCallback, AfterEachCallback {
  private final Deque<AutoCloseable> owned = new ArrayDeque<>();
  Path directory;
  Warnings warnings;

  @Override
  public void beforeEach(ExtensionContext context) throws IOException {
    directory = Files.createTempDirectory("compat").toRealPath();
    warnings = own(new Warnings());
    property("folder", directory.resolve("data").toString());
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    while (!owned.isEmpty()) {
      owned.pop().close();
    }
    try (Stream<Path> all = Files.walk(directory)) {
      for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }

  <T extends AutoCloseable> T own(T resource) {
    owned.push(resource);
    return resource;
  }

  /** Sets a system property until the test ends. */
  void property(String name, String value) {
    System.setProperty(name, value);
    owned.push(() -> System.clearProperty(name));
  }

  Path write(String name, byte[] bytes) {
    try {
      return Files.write(directory.resolve(name), bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Path write(String name, String text) {
    return write(name, text.getBytes(java.nio.charset.StandardCharsets.UTF_8));
  }

  /** Puts the root around the elements. They begin on the second line. */
  static String config(String elements) {
    return "<config xmlns='http://www.ehcache.org/v3' xmlns:jsr107='http://www.ehcache.org/v3/jsr107'>\n"
        + elements
        + "</config>";
  }

  Path xml(String elements) {
    return write("ehcache.xml", config(elements));
  }

  /** Takes settings such as {@code "holdfast.default.max-size=5"}, which go to Holdfast alone. */
  CacheManager holdfast(Path file, String... settings) {
    Properties given = new Properties();
    Stream.of(settings)
        .forEach(
            line ->
                given.setProperty(line.replaceFirst("=.*", ""), line.replaceFirst("[^=]*=", "")));
    return own(
        new HoldfastCachingProvider()
            .getCacheManager(
                file == null ? null : file.toUri(), getClass().getClassLoader(), given));
  }

  CacheManager open(CachingProvider provider, Path file) {
    return own(
        provider.getCacheManager(file == null ? null : file.toUri(), getClass().getClassLoader()));
  }

  /** Returns what a program makes of Holdfast, which must be what it makes of Ehcache. */
  <T> T asOnEhcache(Path file, Function<CacheManager, T> program) {
    return asOn(new EhcacheCachingProvider(), file, program);
  }

  <T> T asOn(CachingProvider other, Path file, Function<CacheManager, T> program) {
    T expected;
    try (CacheManager manager = open(other, file)) {
      expected = program.apply(manager);
    }
    try (CacheManager manager = holdfast(file)) {
      T seen = program.apply(manager);
      assertThat(seen, is(expected));
      return seen;
    }
  }

  String refusal(Path file) {
    return assertThrows(CacheException.class, () -> holdfast(file).getCache("c")).getMessage();
  }

  static HoldfastConfiguration<?, ?> configurationOf(Cache<?, ?> cache) {
    @SuppressWarnings("unchecked")
    HoldfastConfiguration<?, ?> configuration = cache.getConfiguration(HoldfastConfiguration.class);
    return configuration;
  }
}
