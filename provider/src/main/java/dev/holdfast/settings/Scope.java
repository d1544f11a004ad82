package dev.holdfast.settings;

import java.util.Comparator;

/** The caches that a key applies to: one, those that match a pattern, or all. */
record Scope(Kind kind, String text) {
  static final Scope DEFAULT = new Scope(Kind.DEFAULT, "");

  static final Comparator<Scope> STRONGEST_FIRST =
      Comparator.comparing(Scope::kind).thenComparingInt(scope -> -scope.text.length());

  /** Strongest first. */
  enum Kind {
    EXACT,
    PATTERN,
    DEFAULT
  }

  /** Reads a cache's name, or a pattern in which each {@code *} stands for any text, even none. */
  static Scope of(String text) {
    return new Scope(text.contains("*") ? Kind.PATTERN : Kind.EXACT, text);
  }

  boolean matches(String cacheName) {
    return switch (kind) {
      case EXACT -> text.equals(cacheName);
      case PATTERN -> matchesPattern(cacheName);
      case DEFAULT -> true;
    };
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
