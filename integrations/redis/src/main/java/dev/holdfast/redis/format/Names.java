package dev.holdfast.redis.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.redis.client.Name;
import java.util.List;
import java.util.stream.Stream;

/**
 * The names of one cache's Redis keys and channels. Each begins with the cache's <em>space</em>,
 * {@code prefix:version:cache:}. A key's Redis keys go on with a letter and the same hash tag, so a
 * cluster keeps them together and a script can use them all.
 */
public final class Names {
  /** A format that this one cannot read gets another number, and so other keys. */
  static final int VERSION = 1;

  /** The Redis keys that one cache key may have. */
  public enum Kind {
    ENTRY('e'),
    LOCK('l'),
    /** Present while loads that have not been overtaken are in flight. */
    LOAD('f'),
    /** A copy that outlives the entry, to be announced when that expires. */
    SHADOW('x'),
    /** Names the node that has waited longest for the lock. */
    TURN('t');

    private final char letter;

    Kind(char letter) {
      this.letter = letter;
    }
  }

  private final String space;

  public Names(String prefix, String cacheName) {
    this.space = prefix + ":" + VERSION + ":" + escape(cacheName) + ":";
  }

  /** Leaves nothing that means something in a pattern, a hash tag or a space. */
  private static String escape(String cacheName) {
    StringBuilder escaped = new StringBuilder();
    cacheName
        .chars()
        .forEach(
            c -> {
              boolean plain = c < 128 && (Character.isLetterOrDigit(c) || "._-$#".indexOf(c) >= 0);
              escaped.append(plain ? Character.toString(c) : "%%%04x".formatted(c));
            });
    return escaped.toString();
  }

  public String space() {
    return space;
  }

  Name entry(String tag) {
    return new Name((space + Kind.ENTRY.letter + ":{" + tag + "}").getBytes(UTF_8));
  }

  String tagOf(Name name) {
    int start = space.length() + "e:{".length();
    return new String(name.bytes(), start, Math.max(0, name.bytes().length - start - 1), UTF_8);
  }

  public boolean isOf(Kind kind, Name name) {
    return name.bytes()[space.length()] == kind.letter;
  }

  /** Returns the Redis key of another kind for the same cache key. */
  public Name sibling(Name name, Kind kind) {
    byte[] bytes = name.bytes().clone();
    bytes[space.length()] = (byte) kind.letter;
    return new Name(bytes);
  }

  /**
   * Returns the four keys that every operation may need, in the order in which the script takes
   * them.
   */
  public List<Name> family(Name entry) {
    return List.of(
        entry, sibling(entry, Kind.LOCK), sibling(entry, Kind.LOAD), sibling(entry, Kind.SHADOW));
  }

  /** Returns the SCAN pattern for all of this cache's keys of those kinds. */
  public String pattern(Kind... kinds) {
    StringBuilder letters = new StringBuilder();
    Stream.of(kinds).forEach(kind -> letters.append(kind.letter));
    return space + "[" + letters + "]:{*";
  }

  /** Returns the sorted set of entries whose expiry somebody waits for. */
  public Name due() {
    return new Name((space + "due").getBytes(UTF_8));
  }

  public String changesChannel() {
    return space + "changes:";
  }

  public String expiriesChannel() {
    return space + "expiries:";
  }
}
