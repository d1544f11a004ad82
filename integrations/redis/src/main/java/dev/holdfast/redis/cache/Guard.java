package dev.holdfast.redis.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.redis.client.Name;
import org.jspecify.annotations.Nullable;

/** What must be so for a write to happen, as entry.lua takes it. */
record Guard(String kind, Name expected) {
  private static final Name NOTHING = new Name(new byte[0]);

  static final Guard ANY = new Guard("any", NOTHING);

  /** The entry must have these bytes, or be absent. */
  static Guard same(byte @Nullable [] stored) {
    return new Guard("same", stored == null ? NOTHING : new Name(stored));
  }

  /**
   * Returns what a load must still find when it ends: the marker that it was given, or else, under
   * the key's lock, the outdated entry that it is to replace.
   */
  static Guard ofLoad(Answer begun) {
    byte[] outdated = begun.stored();
    return outdated != null
        ? same(outdated)
        : new Guard("load", new Name(begun.marker().getBytes(UTF_8)));
  }

  /** For a load that Redis knows nothing of, and that is never stored. */
  static Guard bypassed(long writes) {
    return new Guard("bypassed", new Name(Long.toString(writes).getBytes(UTF_8)));
  }

  boolean isBypassed() {
    return kind.equals("bypassed");
  }

  boolean hasMarker() {
    return kind.equals("load");
  }
}
