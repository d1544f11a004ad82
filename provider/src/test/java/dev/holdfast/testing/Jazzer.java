package dev.holdfast.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** Runs Jazzer in a JVM of its own. {@code -Dfuzz.runs} and {@code -Dfuzz.seed} change the run. */
public final class Jazzer {
  /** Within a test's time limit. A target that opens files takes milliseconds for each run. */
  private static final Duration LONGEST = Duration.ofMinutes(4);

  private Jazzer() {}

  /** Fails with the input if the target throws, hangs or exhausts a heap of 256 MB. */
  public static void run(Class<?> target, Path corpus, int quickRuns, String... instrumented)
      throws IOException, InterruptedException {
    int runs = Integer.getInteger("fuzz.runs", quickRuns);
    Path log = corpus.resolveSibling(corpus.getFileName() + ".log");
    Process jazzer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                "com.code_intelligence.jazzer.Jazzer",
                "--target_class=" + target.getName(),
                "--instrumentation_includes=" + String.join(File.pathSeparator, instrumented),
                "-seed=" + Integer.getInteger("fuzz.seed", 1),
                "-runs=" + runs,
                "-timeout=60",
                "-max_total_time=" + LONGEST.toSeconds(),
                corpus.toString())
            .directory(corpus.getParent().toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    int exit;
    try {
      exit = jazzer.waitFor();
    } finally {
      jazzer.destroyForcibly();
    }
    String said = new String(Files.readAllBytes(log), UTF_8);
    assertThat(said, exit, is(0));
    assertThat(said, containsString(runs == quickRuns ? "Done " + runs + " runs" : "Done "));
  }
}
