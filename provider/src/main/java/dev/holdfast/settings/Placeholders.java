package dev.holdfast.settings;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Expands {@code ${NAME}} and {@code ${NAME:default}}. A default may hold placeholders; what a name
 * stands for is taken as it is, since that is where passwords are. Two dollar signs before a brace
 * stand for one, and so start no placeholder.
 */
final class Placeholders {
  private static final String OPENING = "${";
  private static final int DEEPEST = 16;

  private final Function<String, @Nullable String> lookup;

  Placeholders(Function<String, @Nullable String> lookup) {
    this.lookup = lookup;
  }

  /** Returns the text expanded, or throws {@link BadValueException}. */
  String expand(String text) {
    StringBuilder expanded = new StringBuilder();
    int done = 0;
    for (int start = text.indexOf(OPENING); start >= 0; start = text.indexOf(OPENING, done)) {
      if (start > done && text.charAt(start - 1) == '$') {
        expanded.append(text, done, start - 1).append(OPENING);
        done = start + OPENING.length();
        continue;
      }
      int end = closingBrace(text, start + OPENING.length());
      if (end < 0) {
        break;
      }
      expanded.append(text, done, start);
      expanded.append(valueOf(text.substring(start + OPENING.length(), end)));
      done = end + 1;
    }
    return expanded.append(text, done, text.length()).toString();
  }

  private String valueOf(String placeholder) {
    String[] nameAndDefault = placeholder.split(":", 2);
    String name = Text.trim(nameAndDefault[0]);
    String value = name.isEmpty() ? null : lookup.apply(name);
    if (value == null && nameAndDefault.length == 1) {
      throw new BadValueException(
          "no system property or environment variable is named %s; set one, or give a default, as in ${NAME:100}"
              .formatted(Text.quote(name)));
    }
    return value != null ? value : expand(nameAndDefault[1]);
  }

  private static int closingBrace(String text, int from) {
    int depth = 1;
    for (int i = from; i < text.length(); i++) {
      if (text.charAt(i) == '{' && ++depth > DEEPEST) {
        throw new BadValueException("its placeholders are nested too deeply; use fewer");
      }
      if (text.charAt(i) == '}' && --depth == 0) {
        return i;
      }
    }
    return -1;
  }
}
