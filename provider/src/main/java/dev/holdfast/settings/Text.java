package dev.holdfast.settings;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Tidies what people type, quotes it in messages, and finds what they probably meant. */
final class Text {
  private static final int LONGEST_SHOWN = 200;

  private Text() {}

  /** Strips blanks, and the no-break and zero-width spaces that come with text from a web page. */
  static String trim(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isBlank(text.charAt(start))) {
      start++;
    }
    while (start < end && isBlank(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  /** Strips a pair of quotes. */
  static String unquote(String text) {
    return isBetween(text, '"', '"') || isBetween(text, '\'', '\'')
        ? text.substring(1, text.length() - 1)
        : text;
  }

  static boolean isBetween(String text, char first, char last) {
    return text.length() >= 2 && text.charAt(0) == first && text.charAt(text.length() - 1) == last;
  }

  static boolean isBlank(char c) {
    return Character.isWhitespace(c)
        || Character.isSpaceChar(c)
        || Character.getType(c) == Character.FORMAT;
  }

  static boolean startsWithIgnoreCase(String text, String prefix) {
    return text.regionMatches(true, 0, prefix, 0, prefix.length());
  }

  /** Makes text fit for a message: short, and without credentials. */
  static String shorten(String text) {
    String shown = Secrets.hide(text);
    return shown.length() <= LONGEST_SHOWN ? shown : shown.substring(0, LONGEST_SHOWN) + "...";
  }

  /** Quotes text for a message of one line, with whatever cannot be seen spelled out. */
  static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    shorten(text)
        .chars()
        .forEach(
            c -> {
              boolean unseen = Character.isISOControl(c) || (c != ' ' && isBlank((char) c));
              quoted.append(unseen ? "\\u%04x".formatted(c) : Character.toString(c));
            });
    return quoted.append('"').toString();
  }

  static String nearest(String text, List<String> candidates) {
    return Collections.min(candidates, Comparator.comparingInt(word -> distance(text, word)));
  }

  static boolean isNear(String text, String word) {
    return distance(text, word) <= (word.length() > 3 ? 2 : 1);
  }

  /** Counts the single-character edits that turn the text into the lower-case word. */
  private static int distance(String text, String word) {
    String typed = shorten(text).toLowerCase(Locale.ROOT);
    int[] costs = IntStream.rangeClosed(0, word.length()).toArray();
    for (int i = 0; i < typed.length(); i++) {
      int diagonal = costs[0]++;
      for (int j = 0; j < word.length(); j++) {
        int replaced = diagonal + (typed.charAt(i) == word.charAt(j) ? 0 : 1);
        diagonal = costs[j + 1];
        costs[j + 1] = Math.min(replaced, Math.min(costs[j], costs[j + 1]) + 1);
      }
    }
    return costs[word.length()];
  }
}
