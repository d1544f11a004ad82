package dev.holdfast.settings;

/** Keeps the credentials that a URL may hold out of messages. */
public final class Secrets {
  private static final String MASK = "***";

  private Secrets() {}

  /**
   * Hides what comes before a URL's host, and its options. The text may be malformed, with a raw
   * {@code @} or {@code ?} in a password, so in doubt more is hidden.
   */
  public static String hide(String text) {
    int scheme = text.indexOf("://");
    int at = text.lastIndexOf('@');
    if (scheme < 0 && at < 0) {
      return text;
    }
    int start = scheme < 0 || (at >= 0 && at < scheme) ? 0 : scheme + "://".length();
    int options = start;
    while (options < text.length() && "?&=".indexOf(text.charAt(options)) < 0) {
      options++;
    }
    if (at > options) {
      return text.substring(0, start) + MASK;
    }
    return text.substring(0, start)
        + (at < 0 ? text.substring(start, options) : MASK + text.substring(at, options))
        + (options < text.length() ? text.charAt(options) + MASK : "");
  }
}
