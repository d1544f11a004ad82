package dev.holdfast.tck;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.w3c.dom.Element;

/** Reads the reports of each TCK run, so that a test which was skipped or not found is noticed. */
class TckCountIT {
  private static final int TESTS_IN_THE_TCK = 478;
  private static final String TCK_REPORTS = "TEST-{javax.cache,org.jsr107}.*.xml";

  static Stream<String> runs() {
    return Stream.of(System.getProperty("tck.runs").split(",")).map(String::strip);
  }

  @ParameterizedTest
  @MethodSource("runs")
  void everyTestOfTheTckPassed(String run) throws Exception {
    Path folder = Path.of(System.getProperty("tck.reports"), run);
    int passed = 0;
    try (DirectoryStream<Path> reports = Files.newDirectoryStream(folder, TCK_REPORTS)) {
      for (Path report : reports) {
        passed += passedIn(report);
      }
    }
    assertThat("TCK tests passed, by the reports in " + folder, passed, is(TESTS_IN_THE_TCK));
  }

  private static int passedIn(Path report) throws Exception {
    Element suite =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(report.toFile())
            .getDocumentElement();
    int notPassed =
        Stream.of("failures", "errors", "skipped").mapToInt(name -> count(suite, name)).sum();
    return count(suite, "tests") - notPassed;
  }

  private static int count(Element suite, String attribute) {
    return Integer.parseInt(suite.getAttribute(attribute));
  }
}
