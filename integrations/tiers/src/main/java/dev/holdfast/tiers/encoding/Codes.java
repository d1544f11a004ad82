package dev.holdfast.tiers.encoding;

import static java.util.Objects.requireNonNull;

import dev.holdfast.codec.Identity;
import dev.holdfast.codec.Stamps;
import dev.holdfast.core.table.Keys;
import java.io.IOException;
import java.util.Arrays;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The hashes by which a tier finds keys. They are made anew from the keys at each start, since a
 * {@code hashCode} holds for one process only. The common kinds of key are hashed whole and with a
 * seed, because each collision costs a read.
 */
final class Codes<K> {
  private static final long ODD = 0x9E3779B97F4A7C15L;

  private final long seed = ThreadLocalRandom.current().nextLong();
  private final Keys<K> keys;
  private final boolean followsEquals;

  /** Null unless keys are read by a later process. */
  private final @Nullable Identity identity;

  Codes(Keys<K> keys, boolean followsEquals, @Nullable Identity identity) {
    this.keys = keys;
    this.followsEquals = followsEquals;
    this.identity = identity;
  }

  int of(K key) {
    long hash;
    if (!followsEquals) {
      hash = keys.hash(key);
    } else if (key instanceof String text) {
      hash = ofText(text);
    } else if (key instanceof Long number) {
      hash = number;
    } else if (key instanceof UUID id) {
      hash = mix(id.getMostSignificantBits() + seed) + id.getLeastSignificantBits();
    } else if (goesByParts(key)) {
      hash = Arrays.hashCode(partsOf(key));
    } else {
      hash = keys.hash(key);
    }
    return (int) mix(mix(hash + seed));
  }

  private long ofText(String text) {
    long hash = seed;
    for (int i = 0; i < text.length(); i++) {
      hash = Long.rotateLeft((hash + text.charAt(i)) * ODD, 29);
    }
    return hash;
  }

  /**
   * Hibernate's keys keep and compare their first hash code, which another process may not share.
   */
  boolean goesByParts(K key) {
    return identity != null
        && followsEquals
        && Identity.isHibernates(key)
        && !Stamps.isOfQuery(key);
  }

  byte[] partsOf(K key) {
    try {
      return requireNonNull(identity).of(key);
    } catch (IOException e) {
      return new byte[0];
    }
  }

  private static long mix(long bits) {
    long product = bits * ODD;
    return product ^ (product >>> Integer.SIZE);
  }
}
