package dev.holdfast.settings;

import java.util.Comparator;

/**
 * The caches that a key applies to: one, those that match a pattern, or all.
 *
 * @param loose whether a name counts only by its {@linkplain Variables#spelling spelling}
 */
record Scope(Kind kind, String text, boolean loose) {
  static final Scope DEFAULT = new Scope(Kind.DEFAULT, "", false);
  static final Scope FALLBACK = new Scope(Kind.FALLBACK, "", false);

  static final Comparator<Scope> STRONGEST_FIRST =
      Comparator.comparing(Scope::kind)
          .thenComparingInt(scope -> scope.kind == Kind.PATTERN ? -scope.text.length() : 0);

  /** Strongest first. */
  enum Kind {
    EXACT,
    PATTERN,
    DEFAULT,
    FALLBACK
  }

  /**
   * Reads a cache's name, or a pattern in which each {@code *} stands for any text, even none. It
   * may stand in quotes or brackets, and what cannot be seen at its ends is dropped.
   */
  static Scope of(String written, boolean loose) {
    String visible = written.replaceAll("^\\p{Cf}++|(?<!\\p{Cf})\\p{Cf}++$", "");
    String text =
        Text.unquote(
            Text.isBetween(visible, '[', ']')
                ? visible.substring(1, visible.length() - 1)
                : visible);
    return new Scope(text.contains("*") ? Kind.PATTERN : Kind.EXACT, text, loose);
  }

  boolean matches(String cacheName) {
    return switch (kind) {
      case EXACT -> loose ? looksLike(cacheName) : text.equals(cacheName);
      case PATTERN -> matchesPattern(cacheName);
      case DEFAULT, FALLBACK -> true;
    };
  }

  boolean looksLike(String cacheName) {
    return Variables.spelling(text).equals(Variables.spelling(cacheName));
  }

  /** Returns whether the key names or matches caches, and so outranks code. */
  boolean isSpecific() {
    return kind == Kind.EXACT || kind == Kind.PATTERN;
  }

  /** The earliest match of each piece leaves the most room for the rest, so none is retried. */
  private boolean matchesPattern(String cacheName) {
    String[] pieces = text.split("\\*", -1);
    if (!cacheName.startsWith(pieces[0])) {
      return false;
    }
    int matched = pieces[0].length();
    for (int i = 1; i < pieces.length - 1; i++) {
      int start = cacheName.indexOf(pieces[i], matched);
      if (start < 0) {
        return false;
      }
      matched = start + pieces[i].length();
    }
    String last = pieces[pieces.length - 1];
    return cacheName.length() - last.length() >= matched && cacheName.endsWith(last);
  }
}
