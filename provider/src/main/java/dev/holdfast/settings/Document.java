package dev.holdfast.settings;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.net.URL;
import java.util.regex.Pattern;

/** A file that a manager's URI names, and whose kind it is. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Document(byte[] bytes, String source, URL url) {
  /** The marks of byte order, less their zeros, and a first {@code <} in ASCII or EBCDIC. */
  private static final Pattern XML =
      Pattern.compile("(?:\u00EF\u00BB\u00BF|\u00FF\u00FE|\u00FE\u00FF)?\\s*+<|Lo\u00A7\u0094");

  private static final Pattern EHCACHE_2 = Pattern.compile("<ehcache[\\s>]");
  private static final Pattern OWN_KEY = Pattern.compile("(?im)^[^\\w#!\r\n]{0,80}+holdfast\\.");
  private static final Pattern CAFFEINES_KEY =
      Pattern.compile("(?m)^[^\\w#!/\r\n]{0,80}+(?:caffeine\\b|\\w++\\.jcache\\b|include\\s)");

  public boolean isXml() {
    return XML.matcher(roughly()).lookingAt();
  }

  boolean looksLikeEhcache2() {
    return isXml() && EHCACHE_2.matcher(roughly()).find();
  }

  public boolean isCaffeines() {
    String text = roughly();
    return !XML.matcher(text).lookingAt()
        && CAFFEINES_KEY.matcher(text).find()
        && !OWN_KEY.matcher(text).find();
  }

  /** Shows what is ASCII in any encoding of Unicode. */
  private String roughly() {
    return new String(bytes, ISO_8859_1).replace("\0", "");
  }
}
