package dev.holdfast.benchmarks.replay;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;

import dev.holdfast.benchmarks.cli.BadInputException;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/**
 * Reads a log of keys, one a line, as people save such files: gzipped or not, with any line ending,
 * with or without a byte-order mark. Blank lines and the spaces around a key are ignored.
 *
 * <p>Keys only have to be told apart, never shown. So anything but UTF-16 is read a byte to a
 * character, which serves UTF-8 and every single-byte encoding alike and cannot fail.
 */
final class KeyLog {
  static final int MAX_LINE = 65_536;

  private static final int[] GZIP = {0x1F, 0x8B};
  private static final int[] UTF_8_MARK = {0xEF, 0xBB, 0xBF};
  private static final int[] UTF_16_BIG_MARK = {0xFE, 0xFF};
  private static final int[] UTF_16_LITTLE_MARK = {0xFF, 0xFE};

  private final Path file;
  private final Map<String, Integer> numbers = new HashMap<>();
  private final IntStream.Builder requests = IntStream.builder();
  private final StringBuilder line = new StringBuilder();
  private long lineNumber = 1;
  private char previous;

  private KeyLog(Path file) {
    this.file = file;
  }

  static Trace read(Path file) {
    if (Files.isDirectory(file)) {
      throw new BadInputException("%s is a folder; name a file that has one key a line", file);
    }
    try (InputStream bytes = Files.newInputStream(file);
        Reader text = decode(bytes)) {
      return new KeyLog(file).parse(text);
    } catch (EOFException | ZipException e) {
      throw new BadInputException(
          "%s is a damaged or unfinished gzip file; unpack what is left of it with zcat", file);
    } catch (IOException e) {
      throw BadInputException.cannot("read", file, e);
    }
  }

  private static Reader decode(InputStream raw) throws IOException {
    InputStream bytes = new BufferedInputStream(raw);
    if (startsWith(bytes, GZIP)) {
      bytes = new BufferedInputStream(new GZIPInputStream(bytes));
    }
    if (startsWith(bytes, UTF_16_BIG_MARK) || startsWith(bytes, UTF_16_LITTLE_MARK)) {
      return new InputStreamReader(bytes, UTF_16);
    }
    if (startsWith(bytes, UTF_8_MARK)) {
      bytes.skipNBytes(UTF_8_MARK.length);
    }
    return new InputStreamReader(bytes, ISO_8859_1);
  }

  private static boolean startsWith(InputStream bytes, int[] prefix) throws IOException {
    bytes.mark(prefix.length);
    int matched = 0;
    while (matched < prefix.length && bytes.read() == prefix[matched]) {
      matched++;
    }
    bytes.reset();
    return matched == prefix.length;
  }

  private Trace parse(Reader text) throws IOException {
    char[] buffer = new char[1 << 14];
    for (int count = text.read(buffer); count >= 0; count = text.read(buffer)) {
      for (int i = 0; i < count; i++) {
        accept(buffer[i]);
      }
    }
    endLine();
    if (numbers.isEmpty()) {
      throw new BadInputException("%s has no keys; it should have one a line", file);
    }
    return new Trace(requests.build().toArray());
  }

  private void accept(char next) {
    if (next == '\r' || next == '\n') {
      endLine();
      lineNumber += next == '\n' && previous == '\r' ? 0 : 1;
    } else if (next == 0) {
      throw new BadInputException(
          "%s, line %d: a NUL, so this is not plain text; save it as UTF-8, gzipped or not",
          file, lineNumber);
    } else if (line.length() == MAX_LINE) {
      throw new BadInputException(
          "%s, line %d: over %d characters; put each key on a line of its own",
          file, lineNumber, MAX_LINE);
    } else {
      line.append(next);
    }
    previous = next;
  }

  private void endLine() {
    String key = line.toString().trim();
    line.setLength(0);
    if (!key.isEmpty()) {
      requests.add(numbers.computeIfAbsent(key, unused -> numbers.size()));
    }
  }
}
