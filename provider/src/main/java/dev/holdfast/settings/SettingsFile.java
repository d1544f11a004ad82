package dev.holdfast.settings;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a properties file as people save it.
 *
 * <p>{@link Properties#load} knows no line numbers, keeps the last of two equal keys in silence,
 * and takes a byte-order mark for part of the first key. So this class decodes the bytes and cuts
 * the text into logical lines, and leaves it only the escapes and separators within each.
 */
final class SettingsFile {
  private static final int MAX_BYTES = 1 << 20;
  private static final Pattern QUOTED_NAME =
      Pattern.compile("(?i)holdfast\\.cache\\.?(?:\"[^\"]*+\"|'[^']*+'|\\[[^]]*+])\\.");
  private static final System.Logger LOG = System.getLogger(SettingsFile.class.getName());

  private SettingsFile() {}

  static List<Property> read(InputStream in, String source) throws IOException {
    return read(bytesOf(in, source), source);
  }

  static byte[] bytesOf(InputStream in, String source) throws IOException {
    byte[] bytes = in.readNBytes(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES) {
      throw refusal(source, "it is over 1 MiB; check that the URI names the right file");
    }
    return bytes;
  }

  static List<Property> read(byte[] bytes, String source) throws IOException {
    List<String> lines = decode(bytes, source);
    String start = lines.stream().filter(line -> !line.isEmpty()).findFirst().orElse("");
    if (start.startsWith("{") || start.startsWith("---")) {
      throw refusal(
          source,
          "it looks like JSON or YAML; name a properties file, with lines such as"
              + " holdfast.default.max-size=10000");
    }
    return parse(lines, source);
  }

  static CacheException refusal(String source, String reason) {
    return new CacheException("Cannot read settings from " + source + ": " + reason);
  }

  /** Returns the lines, trimmed. A byte-order mark is a zero-width space, so it goes too. */
  private static List<String> decode(byte[] bytes, String source) {
    Charset charset = charsetOf(bytes);
    String text = decodeOrNull(bytes, charset);
    if (text == null || text.indexOf('\0') >= 0) {
      throw refusal(source, "it is not text, or is damaged; name a properties file saved as UTF-8");
    }
    List<String> lines = new ArrayList<>();
    for (String line : text.lines().toList()) {
      lines.add(
          charset.equals(ISO_8859_1)
              ? decodeLine(line.getBytes(ISO_8859_1), place(source, lines.size() + 1))
              : Text.trim(line));
    }
    return lines;
  }

  /** Each line is judged alone, so one stray byte in a comment garbles no cache's name. */
  private static String decodeLine(byte[] bytes, String place) {
    String utf8 = decodeOrNull(bytes, UTF_8);
    if (utf8 != null) {
      return Text.trim(utf8);
    }
    int start = startsWith(bytes, 0xEF, 0xBB, 0xBF) ? 3 : 0;
    String line =
        Text.trim(new String(bytes, start, bytes.length - start, Charset.forName("windows-1252")));
    // Nothing marks a code page. If this is the wrong one, the line's name matches no cache.
    if (!isComment(line) && line.chars().anyMatch(c -> c > 0x7F && !Text.isBlank((char) c))) {
      LOG.log(
          Level.WARNING,
          "Read %s as Windows-1252: %s; if that is wrong, save the file as UTF-8"
              .formatted(place, Text.quote(line)));
    }
    return line;
  }

  private static @Nullable String decodeOrNull(byte[] bytes, Charset charset) {
    try {
      return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      return null;
    }
  }

  /**
   * With no mark, UTF-16 shows by the zero half of the first character, which is ASCII. Anything
   * else is split into lines as ISO-8859-1, which keeps every byte.
   */
  private static Charset charsetOf(byte[] bytes) {
    if (startsWith(bytes, 0xFF, 0xFE) || (bytes.length > 1 && bytes[1] == 0)) {
      return UTF_16LE;
    }
    return startsWith(bytes, 0xFE, 0xFF) || startsWith(bytes, 0) ? UTF_16BE : ISO_8859_1;
  }

  private static boolean startsWith(byte[] bytes, int... prefix) {
    for (int i = 0; i < prefix.length; i++) {
      if (i == bytes.length || bytes[i] != (byte) prefix[i]) {
        return false;
      }
    }
    return true;
  }

  private static List<Property> parse(List<String> lines, String source) throws IOException {
    List<Property> found = new ArrayList<>();
    int next = 0;
    while (next < lines.size()) {
      String line = lines.get(next++);
      if (line.isEmpty() || isComment(line)) {
        continue;
      }
      String place = place(source, next);
      StringBuilder logical = new StringBuilder(line);
      while (isContinued(line) && next < lines.size()) {
        line = lines.get(next++);
        logical.append('\n').append(line);
      }
      found.addAll(parseLine(logical.toString(), place));
    }
    return found;
  }

  private static List<Property> parseLine(String line, String place) throws IOException {
    Properties parsed = new Properties();
    try {
      parsed.load(new StringReader(escapeQuotedName(line)));
    } catch (IllegalArgumentException e) {
      throw refusal(place, "\\u needs four hexadecimal digits; write \\\\ for a backslash");
    }
    List<Property> found = new ArrayList<>(1);
    for (String key : parsed.stringPropertyNames()) {
      Property property = new Property(key, parsed.getProperty(key), place);
      // Nobody else reads this file, so a foreign key is a mistake.
      if (!Property.isOurs(key)) {
        throw UnknownKey.refusal(property);
      }
      found.add(property);
    }
    return found;
  }

  /** Keeps the separators in a quoted or bracketed name from ending the key. */
  private static String escapeQuotedName(String line) {
    Matcher name = QUOTED_NAME.matcher(line);
    return name.lookingAt()
        ? name.group().replaceAll("(?<!\\\\)[ :=]", "\\\\$0") + line.substring(name.end())
        : line;
  }

  private static String place(String source, int line) {
    return source + ", line " + line;
  }

  private static boolean isComment(String line) {
    return line.startsWith("#") || line.startsWith("!");
  }

  private static boolean isContinued(String line) {
    int end = line.length();
    while (end > 0 && line.charAt(end - 1) == '\\') {
      end--;
    }
    return (line.length() - end) % 2 == 1;
  }
}
