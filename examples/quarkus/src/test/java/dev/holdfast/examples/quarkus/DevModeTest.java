package dev.holdfast.examples.quarkus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;

import io.quarkus.test.QuarkusDevModeTest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The shop in development mode, across a live reload. It cannot share a JVM with other tests. */
class DevModeTest {
  private static final int PORT = chooseFreePort();

  @RegisterExtension
  static final QuarkusDevModeTest SHOP =
      new QuarkusDevModeTest()
          .withApplicationRoot(
              jar ->
                  jar.addClasses(
                          Book.class,
                          BookResource.class,
                          CacheResource.class,
                          Catalog.class,
                          IgnoringCase.class)
                      .addAsResource("books.sql")
                      .addAsResource("application.properties"));

  @Test
  void aReloadOpensANewManagerWithTheNewSettings() throws IOException {
    get("/books?title=middle");
    get("/books?title=middle");
    assertThat(get("/caches"), containsString("searches.hits=1"));

    SHOP.modifyResourceFile(
        "application.properties", text -> text + "holdfast.cache.searches.enabled=false\n");

    get("/books?title=middle");
    assertThat(get("/books?title=middle"), containsString("Middlemarch"));
    assertThat(get("/caches"), containsString("searches.hits=0"));
  }

  private static String get(String path) throws IOException {
    try (var body = URI.create("http://127.0.0.1:" + PORT + path).toURL().openStream()) {
      return new String(body.readAllBytes(), UTF_8);
    }
  }

  private static int chooseFreePort() {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      System.setProperty("quarkus.http.port", String.valueOf(socket.getLocalPort()));
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
