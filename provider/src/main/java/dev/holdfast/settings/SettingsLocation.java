package dev.holdfast.settings;

import static dev.holdfast.settings.SettingsFile.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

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
public final class SettingsLocation {
  private static final String DEFAULT_FILE = "holdfast.properties";

  private static final Pattern FILE_LIKE =
      Pattern.compile("(?i)[/\\\\]|\\.(?:prop\\w*+|xml|conf|config|cfg|ini|ya?ml|json|toml|txt)$");
  private static final Pattern LOCATING_SCHEME =
      Pattern.compile("classpath|file|jar|nested|vfs|https?|s?ftps?");

  /** A local scheme, then no host but "localhost", and no Windows share in the path. */
  private static final Pattern LOCAL_URL =
      Pattern.compile(
          "(?i)(?:jar:)*+(?:file|nested|vfs):(?://(?:localhost)?(?=/))?+(?![/\\\\]{2})");

  private SettingsLocation() {}

  /** Returns null if the URI is only a name, and there is no default file. */
  public static @Nullable Document read(URI uri, ClassLoader loader) {
    try {
      return locate(uri, loader);
    } catch (IOException | IllegalArgumentException e) {
      throw new CacheException(
          "Cannot read settings from "
              + uri
              + ": "
              + e
              + "; check the URI and the file's permissions",
          e);
    }
  }

  private static @Nullable Document locate(URI uri, ClassLoader loader) throws IOException {
    String rest = uri.getSchemeSpecificPart();
    if (isName(uri)) {
      URL url = new ClassFinder(loader).resource(DEFAULT_FILE);
      return url == null ? null : readUrl(url);
    }
    if (schemeOf(uri).equals("classpath")) {
      return readResource(uri, rest.replaceFirst("^/+", ""), loader);
    }
    if (!isLocal(uri)) {
      throw notLocal(uri);
    }
    return switch (schemeOf(uri)) {
      // Path.of(uri) would refuse a relative path, and the host "localhost".
      case "file" -> readFile(uri, new File(uri.isOpaque() ? rest : uri.getPath()).toPath());
      case "" -> readPath(uri, loader);
      default -> readUrl(uri.toURL());
    };
  }

  public static boolean isName(URI uri) {
    String scheme = schemeOf(uri);
    return scheme.equals("urn")
        || !(LOCATING_SCHEME.matcher(scheme).matches()
            || FILE_LIKE.matcher(uri.getSchemeSpecificPart()).find());
  }

  /** Asks twice, since a URL's handler may undo escapes before it looks for a host, or after. */
  public static boolean isLocal(URI uri) {
    String scheme = uri.isAbsolute() ? uri.getScheme() : "file";
    return LOCAL_URL.matcher(scheme + ":" + uri.getRawSchemeSpecificPart()).lookingAt()
        && LOCAL_URL.matcher(scheme + ":" + uri.getSchemeSpecificPart()).lookingAt();
  }

  private static String schemeOf(URI uri) {
    return uri.isAbsolute() ? uri.getScheme().toLowerCase(Locale.ROOT) : "";
  }

  private static Document readResource(URI uri, String name, ClassLoader loader)
      throws IOException {
    URL url = name.isEmpty() ? null : new ClassFinder(loader).resource(name);
    if (url == null) {
      throw refusal(
          uri.toString(), Text.quote(name) + " is not on the class path; add it or mend the URI");
    }
    return readUrl(url);
  }

  /** A path with no scheme is a file if there is one, and otherwise a class path resource. */
  private static Document readPath(URI uri, ClassLoader loader) throws IOException {
    String name = uri.getPath();
    Path path = Path.of(name);
    URL url =
        Files.exists(path) ? null : new ClassFinder(loader).resource(name.replaceFirst("^/", ""));
    return url == null ? readFile(uri, path) : readUrl(url);
  }

  private static Document readFile(URI uri, Path path) throws IOException {
    if (!Files.isRegularFile(path)) {
      String fault = Files.exists(path) ? " is not a file" : " does not exist";
      throw refusal(
          uri.toString(), path.toAbsolutePath() + fault + "; mend the URI or add the file");
    }
    try (InputStream in = Files.newInputStream(path)) {
      return new Document(
          SettingsFile.bytesOf(in, uri.toString()), uri.toString(), path.toUri().toURL());
    }
  }

  private static Document readUrl(URL url) throws IOException {
    if (isFolder(url)) {
      throw new FileNotFoundException(url + " is not a file");
    }
    URLConnection connection = url.openConnection();
    // A cached jar would stay open after the application has gone, and hide a newer one.
    connection.setUseCaches(false);
    try (InputStream in = connection.getInputStream()) {
      if (connection instanceof JarURLConnection jar
          && jar.getJarEntry() != null
          && jar.getJarEntry().isDirectory()) {
        throw new FileNotFoundException(jar.getEntryName() + " is not a file");
      }
      return new Document(SettingsFile.bytesOf(in, url.toString()), url.toString(), url);
    }
  }

  /** The JDK would open a folder as a listing of its files. */
  private static boolean isFolder(URL url) {
    // URLDecoder is made for forms, where a plus is a space.
    return url.getProtocol().equals("file")
        && new File(URLDecoder.decode(url.getPath().replace("+", "%2B"), UTF_8)).isDirectory();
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
