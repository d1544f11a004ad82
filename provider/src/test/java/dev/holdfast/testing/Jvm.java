package dev.holdfast.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Another JVM that answers a line for each line that it is sent, and ends with its input. */
public final class Jvm implements AutoCloseable {
  private static final String ANSWER = "answer: ";
  private static final String FAILURE = "failure: ";

  private final Process process;
  private final BufferedReader output;
  private final PrintStream input;

  /** Runs the class on the tests' class path. */
  public Jvm(Class<?> main, String... arguments) throws IOException {
    this(
        Stream.concat(
                Stream.of("-cp", System.getProperty("java.class.path"), main.getName()),
                Stream.of(arguments))
            .toList());
  }

  public Jvm(List<String> arguments) throws IOException {
    this(List.of(), arguments);
  }

  /** Takes a command that is to run the JVM, such as a shell that sets limits. */
  public Jvm(List<String> launcher, List<String> arguments) throws IOException {
    List<String> command = new ArrayList<>(launcher);
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    Collections.addAll(command, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m");
    command.add("-Djava.util.logging.config.file=../../.mvn/test-logging.properties");
    command.addAll(arguments);
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    output = process.inputReader(UTF_8);
    input = new PrintStream(process.getOutputStream(), true, UTF_8);
  }

  /** The other JVM's side: answers each line's words. */
  public static void serve(Function<List<String>, Object> handler) throws IOException {
    BufferedReader lines = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line; (line = lines.readLine()) != null; ) {
      try {
        System.out.println(ANSWER + handler.apply(List.of(line.split(" "))));
      } catch (RuntimeException e) {
        e.printStackTrace(System.out);
        System.out.println(FAILURE + e);
      }
    }
    System.exit(0);
  }

  public void tell(Object... words) {
    input.println(Stream.of(words).map(String::valueOf).collect(Collectors.joining(" ")));
  }

  /** Returns the next answer; a failure is thrown with all that the JVM printed before it. */
  public String answer() {
    StringJoiner printed = new StringJoiner("\n");
    try {
      for (String line; (line = output.readLine()) != null && !line.startsWith(FAILURE); ) {
        if (line.startsWith(ANSWER)) {
          return line.substring(ANSWER.length());
        }
        printed.add(line);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    throw new IllegalStateException("The other JVM failed:\n" + printed);
  }

  public String ask(Object... words) {
    tell(words);
    return answer();
  }

  /** Kills it, with no chance to tidy up. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    kill();
  }
}
