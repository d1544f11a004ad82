package dev.holdfast.spring.boot.starter;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** Spring's annotations on a cache in a Redis server of the test's own. */
class RedisTest extends AnnotationsTest {
  private static Process server;
  private static int port;

  @BeforeAll
  static void startServer() throws IOException {
    try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    try {
      server =
          new ProcessBuilder(
                  "redis-server", "--bind", "127.0.0.1", "--port", "" + port, "--save", "")
              .start();
    } catch (IOException missing) {
      if ("true".equals(System.getenv("CI"))) {
        throw missing;
      }
      abort("redis-server is not on the PATH");
    }
    assertTrue(server.inputReader().lines().anyMatch(line -> line.contains("Ready to accept")));
  }

  @AfterAll
  static void stopServer() {
    if (server != null) {
      server.destroy();
    }
  }

  @Override
  String[] arguments() {
    return new String[] {"--holdfast.default.redis=redis://127.0.0.1:" + port};
  }
}
