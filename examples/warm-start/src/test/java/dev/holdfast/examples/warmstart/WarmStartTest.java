package dev.holdfast.examples.warmstart;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WarmStartTest {
  @TempDir Path folder;

  private String run() throws IOException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                WarmStart.class.getName())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
    process.onExit().join();
    return printed;
  }

  @Test
  void theSecondRunIsWarm() throws IOException {
    assertThat(run(), containsString("40 primes were computed, and 0 found on disk"));
    assertThat(run(), containsString("0 primes were computed, and 40 found on disk"));
  }
}
