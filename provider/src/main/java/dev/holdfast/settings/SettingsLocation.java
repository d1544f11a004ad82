package dev.holdfast.settings;

import static dev.holdfast.settings.SettingsFile.refusal;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.cache.CacheException;

/**
 * Finds the file that a manager's URI names.
 *
 * <p>JCache uses one URI both to tell managers apart and to locate their configuration. A URI that
 * looks like a file must lead to one, or a typing mistake would leave every cache unbounded. Any
 * other is only a name, and its manager reads the same file as the default one.
 *
 * <p>Settings name classes to run, so they never come over the network. Local schemes are listed
 * rather than remote ones, and a host is refused too: the JDK opens {@code file://host/} by FTP.
 */
final class SettingsLocation {
  private static final String DEFAULT_FILE = "holdfast.properties";

  private static final Pattern FILE_LIKE =
      Pattern.compile("(?i)[/\\\\]|\\.(?:prop\\w*+|xml|conf|config|cfg|ini|ya?ml|json|toml|txt)$");
  private static final Pattern NETWORK_SCHEME = Pattern.compile("https?|s?ftps?|ldaps?|rmi|smb");
  private static final Pattern LOCAL_URL =
      Pattern.compile("(?is)(?:jar:)*+(?:file|nested|vfs):(?://(?:localhost)?(?=/))?+(.*)");
  private static final Pattern HOST = Pattern.compile("\\s*+[/\\\\]{2}");

  private SettingsLocation() {}

  static List<Property> read(URI uri, ClassLoader loader) {
    try {
      return locate(uri, loader);
    } catch (IOException | IllegalArgumentException e) {
      throw new CacheException(
          "Cannot read settings from " + uri + ": " + e + "; check the URI and the file's rights",
          e);
    }
  }

  private static List<Property> locate(URI uri, ClassLoader loader) throws IOException {
    String scheme = uri.getScheme() == null ? "" : uri.getScheme().toLowerCase(Locale.ROOT);
    String rest = uri.getSchemeSpecificPart();
    return switch (scheme) {
      case "classpath" -> readResource(uri, rest.replaceFirst("^/+", ""), loader);
      case "file" -> {
        String path = requireLocal(uri, "file:" + rest);
        yield readFile(uri, uri.isOpaque() ? Path.of(path) : pathOf(uri));
      }
      case "jar", "nested", "vfs" -> {
        requireLocal(uri, scheme + ":" + rest);
        yield readUrl(uri.toURL());
      }
      case "urn" -> readDefault(loader);
      case "" -> FILE_LIKE.matcher(rest).find() ? readPath(uri, loader) : readDefault(loader);
      default -> {
        if (NETWORK_SCHEME.matcher(scheme).matches() || FILE_LIKE.matcher(rest).find()) {
          throw notLocal(uri);
        }
        yield readDefault(loader);
      }
    };
  }

  private static List<Property> readDefault(ClassLoader loader) throws IOException {
    URL url = new ClassFinder(loader).resource(DEFAULT_FILE);
    return url == null ? List.of() : readUrl(url);
  }

  private static List<Property> readResource(URI uri, String name, ClassLoader loader)
      throws IOException {
    URL url = name.isEmpty() ? null : new ClassFinder(loader).resource(name);
    if (url == null) {
      throw refusal(
          uri.toString(), Text.quote(name) + " is not on the class path; add it or mend the URI");
    }
    return readUrl(url);
  }

  /** A path with no scheme is a file if there is one, and otherwise a class path resource. */
  private static List<Property> readPath(URI uri, ClassLoader loader) throws IOException {
    String name = requireLocal(uri, "file:" + uri.getSchemeSpecificPart());
    Path path = Path.of(name);
    URL url =
        Files.exists(path) ? null : new ClassFinder(loader).resource(name.replaceFirst("^/", ""));
    return url == null ? readFile(uri, path) : readUrl(url);
  }

  private static Path pathOf(URI fileUri) {
    // Path.of would refuse the authority "localhost", and a query.
    return new File(fileUri.getPath()).toPath();
  }

  private static List<Property> readFile(URI uri, Path path) throws IOException {
    if (!Files.isRegularFile(path)) {
      String fault = Files.exists(path) ? " is not a file" : " does not exist";
      throw refusal(
          uri.toString(), path.toAbsolutePath() + fault + "; mend the URI or add the file");
    }
    try (InputStream in = Files.newInputStream(path)) {
      return SettingsFile.read(in, uri.toString());
    }
  }

  private static List<Property> readUrl(URL url) throws IOException {
    URLConnection connection = url.openConnection();
    // A cached jar would stay open after the application has gone, and hide a newer one.
    connection.setUseCaches(false);
    try (InputStream in = connection.getInputStream()) {
      if (connection instanceof JarURLConnection jar
          && jar.getJarEntry() != null
          && jar.getJarEntry().isDirectory()) {
        throw new FileNotFoundException(jar.getEntryName() + " is not a file");
      }
      return SettingsFile.read(in, url.toString());
    }
  }

  /** Returns the path of a URL that stays on this machine. */
  private static String requireLocal(URI uri, String url) {
    Matcher local = LOCAL_URL.matcher(url);
    if (!local.matches() || HOST.matcher(local.group(1)).lookingAt()) {
      throw notLocal(uri);
    }
    return local.group(1);
  }

  private static CacheException notLocal(URI uri) {
    // A remote URI may carry a password or a token, which must not reach a log.
    String shown = uri.toString().replaceFirst("//[^/]*@", "//").replaceFirst("\\?.*", "");
    return refusal(
        shown,
        "settings are read from this machine only, never over the network; use a URI such as"
            + " classpath:holdfast.properties or file:/etc/app/holdfast.properties");
  }
}
