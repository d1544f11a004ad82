package dev.holdfast.benchmarks.replay;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.benchmarks.cli.BadInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class KeyLogTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"UTF-8,false", "UTF-8,true", "UTF-16LE,true", "UTF-16BE,true", "windows-1252,false"})
  void aLogReadsTheSameHoweverItWasSaved(String charset, boolean marked) throws IOException {
    for (String ending : List.of("\n", "\r\n", "\r")) {
      String text = String.join(ending, "café", "cafè", "", " café\t", "a b", "cafè");
      byte[] bytes = ((marked ? "\uFEFF" : "") + text).getBytes(Charset.forName(charset));

      assertThat(numbers(read(bytes)), contains(0, 1, 0, 2, 1));
      assertThat(numbers(read(gzip(bytes))), contains(0, 1, 0, 2, 1));
    }
  }

  @Test
  void whatIsNotALogIsRefusedWithTheReason() throws IOException {
    byte[] packed = gzip("a\nb\n".repeat(1000).getBytes(UTF_8));

    assertThat(refusal(new byte[0]), containsString("has no keys"));
    assertThat(refusal(" \n\r\n".getBytes(UTF_8)), containsString("has no keys"));
    assertThat(refusal("a\r\nb\r\nc\0".getBytes(UTF_8)), containsString("line 3: a NUL"));
    assertThat(refusal(Arrays.copyOf(packed, packed.length / 2)), containsString("unfinished"));
    assertThat(
        refusal("x".repeat(KeyLog.MAX_LINE + 1).getBytes(UTF_8)), containsString("line 1: over"));
    assertThat(
        assertThrows(BadInputException.class, () -> KeyLog.read(folder)).getMessage(),
        containsString("is a folder"));
  }

  @Test
  void damagedLogsGiveATraceOrAnErrorThatNamesTheFile() throws IOException {
    Random random = new Random(20_261);
    int refused = 0;
    int rounds = 1000;
    for (int round = 0; round < rounds; round++) {
      String text = random.ints(50, 0, 20).mapToObj(n -> "key" + n).collect(joining("\n"));
      byte[] bytes = text.getBytes(random.nextBoolean() ? UTF_8 : UTF_16);
      bytes = random.nextBoolean() ? gzip(bytes) : bytes;
      bytes = random.nextBoolean() ? bytes : Arrays.copyOf(bytes, 1 + random.nextInt(bytes.length));
      for (int damage = random.nextInt(4); damage > 0; damage--) {
        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      }
      try {
        Trace trace = read(bytes);
        assertThat(Set.copyOf(numbers(trace)), hasSize(trace.distinctKeys()));
        assertThat(trace.length(), greaterThan(0));
      } catch (BadInputException e) {
        assertThat(e.getMessage(), allOf(containsString("keys.log"), containsString("; ")));
        refused++;
      }
    }
    assertThat(refused, allOf(greaterThan(rounds / 10), lessThan(rounds * 9 / 10)));
  }

  private Trace read(byte[] bytes) throws IOException {
    return KeyLog.read(Files.write(folder.resolve("keys.log"), bytes));
  }

  private String refusal(byte[] bytes) {
    return assertThrows(BadInputException.class, () -> read(bytes)).getMessage();
  }

  private static List<Integer> numbers(Trace trace) {
    return IntStream.range(0, trace.length()).mapToObj(trace::number).toList();
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }
}
