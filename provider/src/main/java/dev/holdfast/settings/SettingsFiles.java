package dev.holdfast.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.List;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * What a manager's files say. If its URI names another provider's, the default file is read as
 * well.
 *
 * @param translation null unless there is a file of another provider's
 */
record SettingsFiles(List<Property> own, Foreign.@Nullable Translation translation) {
  static final String ADD_COMPAT = "add the dependency dev.holdfast:holdfast-compat";

  static SettingsFiles read(URI uri, ClassLoader loader, @Nullable Foreign foreign) {
    Document file;
    try {
      file = SettingsLocation.read(uri, loader);
    } catch (CacheException noFile) {
      Foreign.Translation found =
          foreign == null || SettingsLocation.isName(uri) ? null : foreign.find(uri, loader);
      if (found == null) {
        throw noFile;
      }
      return beside(found, loader);
    }
    if (SettingsLocation.isName(uri)) {
      return new SettingsFiles(
          parse(file), foreign == null ? warnOfCaffeine(loader) : foreign.find(uri, loader));
    } else if (file == null || !(file.isXml() || file.isCaffeines())) {
      return new SettingsFiles(parse(file), null);
    } else if (foreign == null) {
      throw SettingsFile.refusal(file.source(), reasonAgainst(file));
    }
    return beside(foreign.read(uri, file, loader), loader);
  }

  private static SettingsFiles beside(Foreign.Translation translation, ClassLoader loader) {
    return new SettingsFiles(
        parse(SettingsLocation.read(Settings.DEFAULT_URI, loader)), translation);
  }

  private static String reasonAgainst(Document file) {
    if (file.looksLikeEhcache2()) {
      return "it is Ehcache 2's XML, and holdfast-compat reads only Ehcache 3's; restate it in a properties file";
    }
    return "it is %s; to run on it, %s, or name a properties file"
        .formatted(
            file.isXml() ? "XML, such as Ehcache's" : "Caffeine's configuration", ADD_COMPAT);
  }

  private static List<Property> parse(@Nullable Document file) {
    try {
      return file == null ? List.of() : SettingsFile.read(file.bytes(), file.source());
    } catch (IOException e) {
      throw new UncheckedIOException("Reading from memory failed", e);
    }
  }

  /** Caffeine reads that file unasked, so nothing else would show that it is no longer read. */
  private static Foreign.@Nullable Translation warnOfCaffeine(ClassLoader loader) {
    if (new ClassFinder(loader).resource("application.conf") != null) {
      try {
        Document file = SettingsLocation.read(URI.create("classpath:application.conf"), loader);
        if (file != null && new String(file.bytes(), UTF_8).contains("caffeine.jcache")) {
          Report.warn(
              file.source()
                  + " has a caffeine.jcache section, which Holdfast does not read; for it to, "
                  + ADD_COMPAT);
        }
      } catch (CacheException unreadable) {
        // It is somebody else's file.
      }
    }
    return null;
  }
}
