package dev.holdfast.compat;

import dev.holdfast.compat.service.Compat;
import dev.holdfast.settings.Settings;
import dev.holdfast.testing.Jazzer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Jazzer on the readers of Ehcache's XML, Caffeine's section and Holdfast's own settings. */
class FuzzTest {
  private static final List<String> SETTINGS =
      List.of(
          """
          holdfast.default.max-size=10_000
          holdfast.cache.com.shop.*.expire-after-write=1h30m
          holdfast.cache.[a\\ b].max-memory=${most:1.5MB}
          holdfast.cache.books.listeners=com.shop.Audit(async created filter=com.shop.Filter), \\
              com.shop.Other
          holdfast.cache.books.expiry-policy=creation=10m update=unchanged access=never
          holdfast.manager.max-memory=25%
          """,
          "\uFEFF# caf\\u00e9\nholdfast.fallback.policy : lru\r\nholdfast.cache.pages.value-type byte[]\nholdfast.cache.pages.disk=1GB");

  @RegisterExtension final Rig rig = new Rig();

  /** Whatever a file holds, it gives settings or a {@code CacheException}. */
  public static final class AnyFile {
    private AnyFile() {}

    public static void fuzzerTestOneInput(byte[] bytes) throws IOException {
      Logger.getLogger("").setLevel(Level.OFF);
      Path file = Files.write(Path.of("input.conf").toAbsolutePath(), bytes);
      try {
        Settings settings =
            Settings.load(
                file.toUri(), AnyFile.class.getClassLoader(), null, Map.of(), new Compat());
        for (String name :
            Stream.concat(settings.cacheNames().stream(), Samples.CREATED.stream()).toList()) {
          settings.resolve(name, new MutableConfiguration<>());
        }
        Convert.toProperties(file);
      } catch (CacheException refusal) {
        // That is its answer.
      }
    }
  }

  static Stream<List<String>> corpora() {
    return Stream.of(
        Samples.EHCACHE.stream().map(Rig::config).toList(),
        Stream.concat(SETTINGS.stream(), Samples.CAFFEINE.stream()).toList());
  }

  @ParameterizedTest
  @MethodSource("corpora")
  void noFileCrashesOrHangsAReader(List<String> seeds) throws Exception {
    Path corpus = Files.createDirectory(rig.directory.resolve("corpus"));
    for (int i = 0; i < seeds.size(); i++) {
      Files.writeString(corpus.resolve("seed" + i), seeds.get(i).replace("${folder}", "data"));
    }
    Jazzer.run(AnyFile.class, corpus, 2_500, "dev.holdfast.compat.**", "dev.holdfast.settings.**");
  }
}
