package dev.holdfast.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.startsWith;
import static org.hamcrest.Matchers.stringContainsInOrder;

import dev.holdfast.benchmarks.cli.Console;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class MainTest {
  @TempDir Path folder;

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();

  @Test
  void sizePrintsAndPlotsEachPolicy() throws Exception {
    Path log = Files.writeString(folder.resolve("a&b.log"), "/home\n/cart\n/home\n/home\n");
    Path chart = folder.resolve("chart.svg");

    assertThat(
        run("size", log, "--sizes=2", "--policies", "LRU,adaptive", "--chart", chart), is(0));

    assertThat(output(), containsString("4 requests for 2 keys. With room for every key, 50.00%"));
    assertThat(output(), containsString("| max-size | adaptive | lru | optimal |"));
    assertThat(output(), containsString("| 2 | 50.00 | 50.00 | 50.00 |"));
    assertThat(count(chart.toFile(), "polyline"), is(3));
    assertThat(Files.readString(chart), not(containsString("NaN")));
  }

  @Test
  void sizeNeverWritesItsChartOverALog() throws Exception {
    Path log = Files.writeString(folder.resolve("keys.log"), "a\n");

    assertThat(run("size", log, "--chart", log), is(2));

    assertThat(Files.readString(log), is("a\n"));
  }

  @Test
  void replayUsesListedSizesAndOtherwiseSharesOfTheKeys() throws Exception {
    writeLoop("listed.txt", 300);
    writeLoop("unlisted.txt", 1000);
    Files.writeString(folder.resolve("peers.tsv"), "trace\tsize\tlru\nlisted\t300\t1.0\n");

    assertThat(run("replay", folder, "--providers", "holdfast"), is(0));

    assertThat(output(), containsString("| listed | 300 | 50.00 | 50.00 | 50.00 |"));
    assertThat(
        Pattern.compile("unlisted \\| (\\d+)")
            .matcher(output())
            .results()
            .map(m -> m.group(1))
            .toList(),
        contains("100", "200", "500"));
    assertThat(
        err.toString(UTF_8), containsString("[2/2] unlisted: 2,000 requests for 1,000 keys"));
  }

  @Test
  void reportShowsWhatSeveralRunsSavedAndKeepsTheProse() throws Exception {
    writeLoop("loop.txt", 100);
    Path results = Files.createDirectory(folder.resolve("results"));
    Path page = writePage("hit-ratio");
    run("replay", folder, "--providers", "holdfast", "--save", "--results", results);
    run("replay", folder, "--providers", "ehcache", "--save", "--results", results);

    assertThat(run("report", "--results", results, "--docs", folder), is(0));

    String text = squeeze(Files.readString(page));
    assertThat(text, allOf(startsWith("Before\n"), containsString("<!-- end -->\nAfter")));
    assertThat(text, allOf(containsString("Holdfast"), containsString("Ehcache")));
    assertThat(text, containsString("| loop | 100 | 50.00 | 50.00 | 50.00 | 50.00 |"));
    assertThat(text, not(containsString("stale")));
    assertThat(count(folder.resolve("charts/hit-ratio.svg").toFile(), "polyline"), is(4));
  }

  @Test
  void reportShowsTheGeneratedTrafficBesideLru() throws Exception {
    Path page = writePage("hit-ratio-traffic");
    run("traffic", "--sizes", 100, "--providers", "holdfast", "--save", "--results", folder);

    assertThat(run("report", "--results", folder, "--docs", folder), is(0));

    assertThat(
        squeeze(Files.readString(page)),
        containsString("| tokens read soon | 100 | 100.00 | 100.00 |"));
  }

  @Test
  void aHuntReplacesTheWorstCasesOfTheLastOne() throws Exception {
    run("hunt", "--trials", 3, "--size", 100, "--save", "--results", folder);

    assertThat(run("hunt", "--trials", 1, "--size", 100, "--save", "--results", folder), is(0));

    assertThat(Files.readAllLines(folder.resolve("hit-ratio-worst.tsv")).size(), is(2));
  }

  @Test
  void theRatioIsToTheFastestJCachePeerAndNotToAReference() throws Exception {
    Path page = writePage("throughput");
    Files.writeString(
        folder.resolve("throughput.tsv"),
        "workload\tthreads\tholdfast\tcaffeine\tcache2k\tmap\nread\t1\t120\t20\t80\t200\n");

    assertThat(run("report", "--results", folder, "--docs", folder), is(0));

    assertThat(squeeze(Files.readString(page)), containsString("| 200 | 1.50x |"));
    assertThat(
        Files.readString(folder.resolve("charts/throughput.svg")), containsString("(1.50x)"));
  }

  @Test
  void reportShowsTheSpreadAndCountsLessTimeAsMoreSpeed() throws Exception {
    Path page = writePage("scale");
    Files.writeString(
        folder.resolve("scale.tsv"),
        "operation\tentries\tholdfast\tcaffeine\tcache2k\nget\t10\t100±4.2\t900\t250\n");

    assertThat(run("report", "--results", folder, "--docs", folder), is(0));

    assertThat(squeeze(Files.readString(page)), containsString("| 100 ±4% | 900 | 250 | 2.50x |"));
  }

  @Test
  void tiersMeasuresEachCallInAJvmOfItsOwn() throws Exception {
    assertThat(
        run(
            "tiers",
            "--tiers=disk",
            "--entries=1000",
            "--forks=1",
            "--millis=10",
            "--providers=holdfast"),
        is(0));

    assertThat(
        output(),
        stringContainsInOrder("| put, new |", "| reopen |", "| get |", "| put, replacing |"));
  }

  @Test
  void reportLeavesThePageAloneWhenResultsAreMissing() throws Exception {
    Path page = writePage("latency");

    assertThat(run("report", "--results", folder, "--docs", folder), is(0));

    assertThat(Files.readString(page), containsString("stale"));
    assertThat(err.toString(UTF_8), containsString("No latency results are saved"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sise                            | no command "sise"
          size                            | Name a log
          size absent.log                 | Cannot read absent.log: no such file
          size a.log --sizes              | --sizes needs a value
          size a.log --sizes 10,0         | --sizes: "0" is not a whole number
          size a.log --sizes 99999999999  | "99999999999" is not a whole number
          size a.log --policies arc       | "arc" is none of adaptive, lru, slru, lfu, purge
          size a.log --chart absent/a.svg | there is no folder
          size a.log --size 5             | "--size" is repeated or means nothing
          size --size 5 a.log             | "--size" is repeated or means nothing
          replay absent                   | Cannot list absent: no such file or folder
          throughput --workloads reed     | "reed" is none of application, application-invoke
          footprint --save --results nil  | There is no folder nil
          """)
  void badArgumentsAreNamed(String command, String message) throws Exception {
    assertThat(run((Object[]) command.split(" ")), is(2));
    assertThat(err.toString(UTF_8), containsString(message));
  }

  private int run(Object... arguments) throws Exception {
    return Main.run(
        Stream.of(arguments).map(String::valueOf).toList(),
        new Console(new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8)));
  }

  private void writeLoop(String name, int keys) throws IOException {
    Files.write(
        folder.resolve(name), IntStream.range(0, 2 * keys).mapToObj(i -> "k" + i % keys).toList());
  }

  private Path writePage(String measurement) throws IOException {
    return Files.writeString(
        folder.resolve("performance.md"),
        "Before\n<!-- results: " + measurement + " -->\nstale\n<!-- end -->\nAfter\n");
  }

  private String output() {
    return squeeze(out.toString(UTF_8));
  }

  private static String squeeze(String text) {
    return text.replaceAll(" +", " ");
  }

  private static int count(File svg, String element) throws Exception {
    var parser = DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder();
    return parser.parse(svg).getElementsByTagName(element).getLength();
  }
}
