package dev.holdfast.copy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.holdfast.copy.Specimens.Node;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the copier in a JVM of its own, where a warning would show and modules can be left out. */
class CopierRuntimeTest {

  @ParameterizedTest
  @CsvSource({"java.base, serialized", "jdk.unsupported, planned"})
  void copiesInSilenceWithOrWithoutJdkUnsupported(String modules, String how) throws Exception {
    var command =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "--limit-modules=" + modules,
            "--class-path=" + System.getProperty("java.class.path"),
            Program.class.getName());
    // The launcher announces each of these.
    command
        .environment()
        .keySet()
        .removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
    Process process = command.redirectErrorStream(true).start();

    assertEquals("5 " + how, new String(process.getInputStream().readAllBytes(), UTF_8));
    assertEquals(0, process.waitFor());
  }

  static final class Program {
    public static void main(String[] args) {
      var node = new Specimens.Subclass(5);
      node.left =
          Collections.unmodifiableList(
              Collections.singletonList(new Specimens.Rebuilding(1, node)));
      Node copy = new Copier("nodes").copy(node);
      System.out.print(copy.id + (Plans.of(node) == Plans.SERIALIZED ? " serialized" : " planned"));
    }
  }
}
