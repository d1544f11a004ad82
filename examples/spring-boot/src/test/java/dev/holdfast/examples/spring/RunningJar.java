package dev.holdfast.examples.spring;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The packaged application in a JVM of its own, on a free loopback port. */
final class RunningJar implements AutoCloseable {
  private static final Pattern STARTED = Pattern.compile("Tomcat started on port (\\d+)");

  private final HttpClient http =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
  private final CompletableFuture<Integer> port = new CompletableFuture<>();
  private final Process process;

  RunningJar(String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-Xmx256m"));
    command.addAll(List.of("-jar", System.getProperty("application.jar"), "--server.port=0"));
    command.addAll(List.of(arguments));
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    Thread reader = new Thread(this::readOutput, "application output");
    reader.setDaemon(true);
    reader.start();
  }

  /** The first request waits for the application to start. */
  CompletableFuture<HttpResponse<String>> send(String method, String path) {
    URI uri = URI.create("http://127.0.0.1:" + port.orTimeout(3, MINUTES).join() + path);
    HttpRequest request =
        HttpRequest.newBuilder(uri)
            .method(method, HttpRequest.BodyPublishers.noBody())
            .timeout(Duration.ofMinutes(1))
            .build();
    return http.sendAsync(request, HttpResponse.BodyHandlers.ofString());
  }

  int status(String method, String path) {
    return send(method, path).join().statusCode();
  }

  JsonNode get(String path) {
    HttpResponse<String> response = send("GET", path).join();
    if (response.statusCode() != 200) {
      throw new AssertionError(response + " " + response.body());
    }
    return JsonMapper.shared().readTree(response.body());
  }

  /** Returns a meter's value from Actuator; the name may be followed by a query for tags. */
  double metric(String name) {
    return get("/actuator/metrics/" + name).at("/measurements/0/value").doubleValue();
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().completeOnTimeout(process, 30, SECONDS).join().destroyForcibly();
  }

  private void readOutput() {
    StringBuilder output = new StringBuilder();
    try (BufferedReader lines = process.inputReader()) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        output.append(line).append('\n');
        Matcher started = STARTED.matcher(line);
        if (started.find()) {
          port.complete(Integer.valueOf(started.group(1)));
        }
      }
    } catch (IOException e) {
      output.append(e);
    }
    port.completeExceptionally(new AssertionError("The application did not start:\n" + output));
  }
}
