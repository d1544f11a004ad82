package dev.holdfast.examples.payara;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.jupiter.api.Assertions.fail;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/**
 * A Payara Micro process. Its defaults listen on every address, multicast and phone home, so each
 * of those is turned off here.
 */
final class PayaraMicro {
  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final Path WAR = Path.of("target/shop.war");

  private final HttpClient http = HttpClient.newHttpClient();
  private final int port = freePort();
  private final Path root;
  private final Path log;
  private final Process process;

  /** Starts the server in a directory of its own; {@link #awaitReady} waits for it. */
  PayaraMicro(Path directory, List<String> jvmOptions, List<String> options) throws IOException {
    root = directory.resolve("root");
    log = directory.resolve("server.log");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-Dhazelcast.phone.home.enabled=false"));
    command.addAll(jvmOptions);
    command.addAll(List.of("-jar", System.getProperty("payara.jar"), "--disablephonehome"));
    command.addAll(List.of("--prebootcommandfile", "preboot.txt", "--port", String.valueOf(port)));
    command.addAll(List.of("--rootdir", root.toString()));
    command.addAll(options);
    process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
  }

  void awaitReady() throws Exception {
    await("start", () -> log().contains(" ready in "));
  }

  /** Deploys the shop through the server's autodeploy directory, and waits for its verdict. */
  void deploy() throws Exception {
    Path copy = Files.copy(WAR, root.resolve("shop.war"));
    Files.move(copy, autodeploy("shop.war"), StandardCopyOption.ATOMIC_MOVE);
    Path deployed = autodeploy("shop.war_deployed");
    Path failed = autodeploy("shop.war_deployFailed");
    await("deploy", () -> Files.exists(deployed) || Files.exists(failed));
    if (Files.exists(failed)) {
      fail(log());
    }
  }

  void undeploy() throws Exception {
    Files.delete(autodeploy("shop.war"));
    await("undeploy", () -> Files.exists(autodeploy("shop.war_undeployed")));
  }

  String get(String path) throws Exception {
    return send("GET", path, "");
  }

  String send(String method, String path, String body) throws Exception {
    HttpResponse<String> response = exchange(method, path, body);
    assertThat(response.body(), response.statusCode(), is(lessThan(300)));
    return response.body();
  }

  HttpResponse<String> exchange(String method, String path, String body) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
            .version(HttpClient.Version.HTTP_1_1)
            .timeout(PATIENCE)
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build();
    return http.send(request, HttpResponse.BodyHandlers.ofString());
  }

  String log() throws IOException {
    return Files.readString(log, ISO_8859_1);
  }

  void stop() throws InterruptedException {
    process.destroy();
    if (!process.waitFor(30, TimeUnit.SECONDS)) {
      process.destroyForcibly().waitFor();
    }
  }

  private Path autodeploy(String file) {
    return root.resolve("autodeploy").resolve(file);
  }

  private void await(String action, Callable<Boolean> done) throws Exception {
    long start = System.nanoTime();
    while (!done.call()) {
      if (process.waitFor(100, TimeUnit.MILLISECONDS)
          || System.nanoTime() - start > PATIENCE.toNanos()) {
        fail("Payara did not " + action + ":\n" + log());
      }
    }
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
