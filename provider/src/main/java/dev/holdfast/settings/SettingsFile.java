package dev.holdfast.settings;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import javax.cache.CacheException;

/**
 * Reads a properties file as people save it.
 *
 * <p>{@link Properties#load} knows no line numbers, keeps the last of two equal keys in silence,
 * and takes a byte-order mark for part of the first key. So this class decodes the bytes and cuts
 * the text into logical lines, and leaves it only the escapes and separators within each.
 */
final class SettingsFile {
  private static final int MAX_BYTES = 1 << 20;

  private SettingsFile() {}

  static List<Property> read(InputStream in, String source) throws IOException {
    byte[] bytes = in.readNBytes(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES) {
      throw refusal(source, "it is over 1 MiB; check that the URI names the right file");
    }
    String text = decode(bytes, source);
    if (text.indexOf('\0') >= 0) {
      throw refusal(source, "it is not text; name a properties file, saved as UTF-8");
    }
    String start = Text.trim(text);
    if (start.startsWith("<") || start.startsWith("{") || start.startsWith("---")) {
      throw refusal(
          source,
          "it looks like XML, JSON or YAML; name a properties file, with lines such as"
              + " holdfast.default.max-size=10000");
    }
    return parse(text.lines().map(Text::trim).toList(), source);
  }

  static CacheException refusal(String source, String reason) {
    return new CacheException("Cannot read settings from " + source + ": " + reason);
  }

  private static String decode(byte[] bytes, String source) {
    Charset charset = unicodeFormOf(bytes);
    try {
      // A byte-order mark decodes to a zero-width space, which is trimmed with the other blanks.
      return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      if (!charset.equals(UTF_8) || startsWith(bytes, 0xEF, 0xBB, 0xBF)) {
        throw refusal(source, "it starts as " + charset + " but is not; save it again as UTF-8");
      }
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }

  /** With no mark, UTF-16 shows by the zero half of the first character, which is ASCII. */
  private static Charset unicodeFormOf(byte[] bytes) {
    if (startsWith(bytes, 0xFF, 0xFE) || (bytes.length > 1 && bytes[1] == 0)) {
      return UTF_16LE;
    }
    return startsWith(bytes, 0xFE, 0xFF) || startsWith(bytes, 0) ? UTF_16BE : UTF_8;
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
      if (line.isEmpty() || line.startsWith("#") || line.startsWith("!")) {
        continue;
      }
      String place = source + ", line " + next;
      StringBuilder logical = new StringBuilder(line);
      while (isContinued(line) && next < lines.size()) {
        line = lines.get(next++);
        logical.append('\n').append(line);
      }
      Properties one = new Properties();
      try {
        one.load(new StringReader(logical.toString()));
      } catch (IllegalArgumentException e) {
        throw refusal(place, "\\u needs four hexadecimal digits; write \\\\ for a backslash");
      }
      one.forEach((key, value) -> found.add(new Property((String) key, (String) value, place)));
    }
    return found;
  }

  private static boolean isContinued(String line) {
    int end = line.length();
    while (end > 0 && line.charAt(end - 1) == '\\') {
      end--;
    }
    return (line.length() - end) % 2 == 1;
  }
}
