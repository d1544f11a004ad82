package dev.holdfast.settings;

import static dev.holdfast.settings.Fixtures.LOADER;
import static dev.holdfast.settings.Fixtures.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import javax.cache.CacheException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsLocationTest {
  private static final String HANDLERS = "java.protocol.handler.pkgs";

  @TempDir Path temporary;
  private Path folder;
  private URLClassLoader loader;

  @BeforeEach
  void writeFiles() throws IOException {
    folder = Files.createDirectory(temporary.resolve("my app+1"));
    Files.createDirectory(folder.resolve("conf"));
    Files.writeString(folder.resolve("holdfast.properties"), naming("usual"));
    Files.writeString(folder.resolve("conf/my cache.properties"), naming("file"));
    writeJar("jar");
    loader = new URLClassLoader(new URL[] {folder.toUri().toURL()}, null);
    System.setProperty(HANDLERS, getClass().getPackageName());
  }

  @AfterEach
  void cleanUp() throws IOException {
    System.clearProperty(HANDLERS);
    loader.close();
  }

  @ParameterizedTest
  @CsvSource({
    "file:DIR/conf/my%20cache.properties, file",
    "file://DIR/conf/my%20cache.properties, file",
    "FILE://localhostDIR/conf/my%20cache.properties, file",
    "DIR/conf/my%20cache.properties, file",
    "classpath:conf/my%20cache.properties, file",
    "classpath:/conf/my%20cache.properties, file",
    "classpath://conf/my%20cache.properties, file",
    "classpath:///conf/my%20cache.properties, file",
    "classpath://holdfast.properties, usual",
    "conf/my%20cache.properties, file",
    "/conf/my%20cache.properties, file",
    "jar:file:DIR/app.jar!/conf/in.properties, jar",
    "jar:file://DIR/app.jar!/conf/in.properties, jar",
    "jar:nested:DIR/app.jar!/conf/in.properties, jar",
    "vfs:DIR/conf/my%20cache.properties, file"
  })
  void eachFormOfUriFindsItsFile(String uri, String cache) {
    assertThat(load(uri).cacheNames(), contains(cache));
  }

  @Test
  void aRelativeFileIsFoundFromTheWorkingFolder(@TempDir Path other) throws Exception {
    Path file = Files.writeString(other.resolve("a.properties"), naming("relative"));
    String path = Path.of("").toAbsolutePath().relativize(file).toString().replace('\\', '/');

    for (String scheme : new String[] {"file", null}) {
      assertThat(
          Fixtures.load(new URI(scheme, path, null), loader, null).cacheNames(),
          contains("relative"));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "holdfast:default",
        "orders",
        "urn:orders",
        "urn:shop/a.xml",
        "shop:orders",
        "com.shop.App",
        ""
      })
  void aUriThatIsOnlyANameReadsTheUsualFile(String uri) {
    assertThat(load(uri).cacheNames(), contains("usual"));
  }

  @Test
  void theUsualFileIsOptional() {
    assertThat(Fixtures.load(null, loader, null).cacheNames(), contains("usual"));
    assertThat(Fixtures.load(null, LOADER, null).cacheNames(), empty());
  }

  @Test
  void theContextLoaderIsAskedSecond() {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    thread.setContextClassLoader(loader);
    try {
      assertThat(Fixtures.load(null, LOADER, null).cacheNames(), contains("usual"));
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  @Test
  void theDefaultUriFitsAnMBeansNameOnceItsColonIsADot() {
    assertTrue(Settings.DEFAULT_URI.toString().matches("[\\w.:]+"));
  }

  @ParameterizedTest
  @CsvSource({
    "file:DIR/missing.properties, does not exist",
    "file:missing, does not exist",
    "file:DIR/conf, is not a file",
    "missing.properties, does not exist",
    "ehcache.xml, does not exist",
    "conf/missing, does not exist",
    "classpath:missing, is not on the class path",
    "classpath:/, is not on the class path",
    "classpath:conf, is not a file",
    "clasppath:holdfast.properties, such as classpath:",
    "jar:file:DIR/missing.jar!/a, missing.jar",
    "jar:file:DIR/app.jar!/missing, not found",
    "jar:file:DIR/app.jar!/conf/, is not a file",
    "jar:file:DIR/app.jar, check the URI",
    "vfs:DIR/missing, check the URI",
    "file:DIR/a%00b, check the URI"
  })
  void aUriThatLeadsToNoFileThrows(String uri, String reason) {
    assertRefused(() -> load(uri), "Cannot read settings from ", reason);
  }

  @Test
  void aReplacedJarIsReadAfresh() throws IOException {
    String uri = "jar:file:DIR/app.jar!/conf/in.properties";
    assertThat(load(uri).cacheNames(), contains("jar"));

    Files.delete(folder.resolve("app.jar"));
    writeJar("newer");

    assertThat(load(uri).cacheNames(), contains("newer"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://SERVER/a.properties",
        "HTTPS://user:secret@SERVER/a?token=secret",
        "ftp://SERVER/a",
        "jar:http://SERVER/a.jar!/a.properties",
        "jar:jar:https://SERVER/a.jar!/b.jar!/a"
      })
  void theNetworkIsRefusedWithoutConnectingOrShowingSecrets(String form) throws IOException {
    try (var server = ServerSocketChannel.open()) {
      server.bind(new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0));
      server.configureBlocking(false);
      String uri = form.replace("SERVER", "127.0.0.1:" + server.socket().getLocalPort());

      String message = assertThrows(CacheException.class, () -> load(uri)).getMessage();

      assertThat(message, containsString("never over the network"));
      assertThat(message, not(containsString("secret")));
      assertThat(server.accept(), nullValue());
    }
  }

  /** Only judged, never opened: a file URL has no port that could lead to a test's own server. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "file://host.invalid/a",
        "file:////host.invalid/share/a",
        "file:/%5Chost.invalid/share/a",
        "file://localhost.invalid/a",
        "//host.invalid/a",
        "jar:file://host.invalid/a.jar!/a",
        "jar:file://localhost%2F.invalid/a.jar!/a",
        "jar:nested://host.invalid/a.jar/!b/!/a",
        "vfs://host.invalid/a"
      })
  void aLocalSchemeWithAHostIsNotLocal(String uri) {
    assertFalse(SettingsLocation.isLocal(URI.create(uri)));
  }

  private Settings load(String uri) {
    String path = folder.toUri().getRawPath();
    return Fixtures.load(URI.create(uri.replace("DIR/", path)), loader, null);
  }

  private void writeJar(String cache) throws IOException {
    try (var jar = new JarOutputStream(Files.newOutputStream(folder.resolve("app.jar")))) {
      jar.putNextEntry(new JarEntry("conf/"));
      jar.putNextEntry(new JarEntry("conf/in.properties"));
      jar.write(naming(cache).getBytes(UTF_8));
    }
  }

  private static String naming(String cache) {
    return "holdfast.cache." + cache + ".max-size=1\n";
  }
}
