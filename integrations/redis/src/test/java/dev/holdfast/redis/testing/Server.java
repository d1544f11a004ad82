package dev.holdfast.redis.testing;

import static dev.holdfast.redis.testing.Await.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.BufferedInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** A redis-server process on a free loopback port, with a folder of its own. */
public final class Server implements AutoCloseable {
  public static final String HOST = "127.0.0.1";

  /** Below the ports that outgoing connections take, so that a restart finds its own still free. */
  private static final int FIRST_PORT = 20_000;

  private static final int PORTS = 12_000;
  private static final AtomicInteger NEXT_PORT = new AtomicInteger(new Random().nextInt(PORTS));

  public final int port = freePort();
  private final Path folder;
  private final List<String> command = new ArrayList<>();
  private final Thread cleaner = new Thread(this::kill);
  private volatile Process process;

  /** Each line is one of redis.conf. A Sentinel is told by its lines. */
  public Server(String... lines) throws IOException {
    requireProgram();
    folder = Files.createTempDirectory("holdfast-redis");
    List<String> all =
        new ArrayList<>(List.of("bind " + HOST, "port " + port, "dir \"" + folder + "\""));
    boolean sentinel = Stream.of(lines).anyMatch(line -> line.startsWith("sentinel "));
    if (!sentinel) {
      all.addAll(List.of("save \"\"", "repl-diskless-sync-delay 0"));
    }
    all.addAll(List.of(lines));
    Collections.addAll(
        command, "redis-server", Files.write(folder.resolve("redis.conf"), all).toString());
    if (sentinel) {
      command.add("--sentinel");
    }
    Runtime.getRuntime().addShutdownHook(cleaner);
    start();
  }

  /** Skips the test, saying so, if redis-server is missing; with CI=true that is a failure. */
  private static void requireProgram() {
    boolean installed =
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(directory -> new File(directory, "redis-server").canExecute());
    if (!installed) {
      String problem = "redis-server is not on the PATH; install it to run the Redis tests";
      assertFalse("true".equalsIgnoreCase(System.getenv("CI")), problem);
      System.err.println("SKIPPED: " + problem);
      Assumptions.abort(problem);
    }
  }

  public static int freePort() {
    while (true) {
      int candidate = FIRST_PORT + NEXT_PORT.getAndIncrement() % PORTS;
      try (ServerSocket unused = new ServerSocket(candidate, 1, InetAddress.getLoopbackAddress())) {
        return candidate;
      } catch (IOException taken) {
        // Try the next.
      }
    }
  }

  public void start() throws IOException {
    Path log = folder.resolve("log");
    process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    eventually(
        () ->
            !process.isAlive()
                || Files.readString(log).matches("(?s).*(Ready to accept|\\+monitor).*"),
        is(true));
    assertTrue(process.isAlive(), Files.readString(log));
  }

  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  /** Stops the process, which keeps its connections and answers nothing. */
  public void freeze() {
    signal("-STOP");
  }

  public void thaw() {
    signal("-CONT");
  }

  private void signal(String name) {
    try {
      Process kill = new ProcessBuilder("sh", "-c", "kill " + name + " " + process.pid()).start();
      assertThat(kill.onExit().join().exitValue(), is(0));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String address() {
    return HOST + ":" + port;
  }

  /** Runs a command, and returns its reply as a string, a long or a list. Bytes are ISO-8859-1. */
  public Object run(Object... words) {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      StringBuilder request = new StringBuilder("*" + words.length + "\r\n");
      for (Object word : words) {
        request.append("$" + word.toString().length() + "\r\n" + word + "\r\n");
      }
      socket.setSoTimeout(Await.PATIENCE_SECONDS * 1000);
      socket.getOutputStream().write(request.toString().getBytes(ISO_8859_1));
      return read(new BufferedInputStream(socket.getInputStream()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String text(Object... words) {
    return String.valueOf(run(words));
  }

  /** Returns how often a command has run, inside scripts too. */
  public long calls(String command) {
    Matcher count =
        Pattern.compile("cmdstat_" + Pattern.quote(command) + ":calls=(\\d+)")
            .matcher(text("INFO", "commandstats"));
    return count.find() ? Long.parseLong(count.group(1)) : 0;
  }

  public long reads() {
    return calls("get") + calls("getex");
  }

  public List<String> keys(String pattern) {
    return ((List<?>) run("KEYS", pattern)).stream().map(String::valueOf).sorted().toList();
  }

  private static Object read(InputStream in) throws IOException {
    int kind = in.read();
    StringBuilder text = new StringBuilder();
    for (int c = in.read(); c != '\n'; c = in.read()) {
      if (c < 0) {
        throw new IOException("the server hung up");
      }
      text.append((char) c);
    }
    String line = text.toString().strip();
    return switch (kind) {
      case '+' -> line;
      case ':' -> Long.valueOf(line);
      case '$' -> line.equals("-1") ? null : readBulk(in, Integer.parseInt(line));
      case '*' -> readList(in, Integer.parseInt(line));
      default -> throw new IOException(line);
    };
  }

  private static String readBulk(InputStream in, int length) throws IOException {
    return new String(in.readNBytes(length + 2), 0, length, ISO_8859_1);
  }

  private static List<Object> readList(InputStream in, int size) throws IOException {
    List<Object> items = new ArrayList<>();
    while (items.size() < size) {
      items.add(read(in));
    }
    return items;
  }

  @Override
  public void close() throws IOException {
    kill();
    Runtime.getRuntime().removeShutdownHook(cleaner);
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
