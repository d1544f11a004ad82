package dev.holdfast.examples.quickstart;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

class ProgramsTest {

  @Test
  void theQuickstartComputesEachPrimeOnce() throws Throwable {
    assertThat(
        linesPrintedBy(() -> Quickstart.main(new String[0])),
        contains(
            "The first prime after 10^100 is 267 further on (computed)",
            "The first prime after 10^300 is 331 further on (computed)",
            "The first prime after 10^100 is 267 further on (cached)",
            "The first prime after 10^300 is 331 further on (cached)"));
  }

  @Test
  void theSharedFileIsOpenedOnceAndClosedAfterItsLastReader() throws Throwable {
    assertThat(
        linesPrintedBy(() -> OpenFilesDemo.main(new String[0])),
        contains(
            "The first reader asks for the file",
            "  opened greeting.txt",
            "The second reader asks for the file",
            "The file is removed from the cache",
            "The second reader reads \"hello\" and leaves",
            "The first reader reads \"hello\" and leaves",
            "  closed greeting.txt"));
  }

  private static List<String> linesPrintedBy(Executable program) throws Throwable {
    PrintStream original = System.out;
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    System.setOut(new PrintStream(printed, true, UTF_8));
    try {
      program.execute();
    } finally {
      System.setOut(original);
    }
    return printed.toString(UTF_8).lines().toList();
  }
}
