package dev.holdfast.redis.format;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.codec.AllowList;
import dev.holdfast.codec.Digests;
import dev.holdfast.codec.Identity;
import dev.holdfast.codec.Outdated;
import dev.holdfast.codec.OutdatedLog;
import dev.holdfast.codec.Payloads;
import dev.holdfast.codec.Refusal;
import dev.holdfast.codec.Stamps;
import dev.holdfast.codec.UnstorableException;
import dev.holdfast.redis.Codec;
import dev.holdfast.redis.client.Name;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.jspecify.annotations.Nullable;

/**
 * Turns one cache's keys into names, and its entries into stored bytes and back.
 *
 * <p>A stored entry is a header, which the script writes, and a <em>body</em>: the length of the
 * key's payload, that payload, the value's, and any {@linkplain Stamps stamp}. A key that its name
 * spells out has no payload.
 */
public final class Format<K, V> {
  /** The version, and the time beyond which reads cannot keep the entry alive. */
  private static final int HEADER = 1 + Long.BYTES;

  private static final int KEY_START = HEADER + Integer.BYTES;
  private static final int LONGEST_SPELT_OUT = 256;

  private static final String DIGEST = "h:";

  public final Names names;

  private final String cacheName;
  private final Class<K> keyType;
  private final Class<V> valueType;
  private final @Nullable Codec codec;
  private final Payloads payloads;
  private final Identity identity;
  private final Stamps stamps;

  private final OutdatedLog outdated;

  public Format(
      String prefix,
      String cacheName,
      HoldfastConfiguration<K, V> configuration,
      CacheManager manager,
      @Nullable Codec codec) {
    this.names = new Names(prefix, cacheName);
    this.cacheName = cacheName;
    this.keyType = configuration.getKeyType();
    this.valueType = configuration.getValueType();
    this.codec = codec;
    AllowList allowed =
        new AllowList(
            "redis-allow",
            configuration.getRedisAllow(),
            List.of(keyType, valueType),
            /* onlyOwnWrites= */ false);
    this.outdated = new OutdatedLog(cacheName, "in Redis");
    this.payloads = new Payloads(allowed, manager.getClassLoader(), codec, "redis-codec");
    this.stamps = new Stamps(cacheName, manager);
    this.identity = new Identity(cacheName);
  }

  /** Returns the name of the key's entry, which is the same for equal keys on every node. */
  public Name nameOf(K key) {
    String tag = speltOut(key);
    return names.entry(tag != null ? tag : DIGEST + digest(key));
  }

  private static @Nullable String speltOut(Object key) {
    if (key instanceof String text) {
      return text.length() <= LONGEST_SPELT_OUT && Payloads.fitsUtf8(text) ? "s:" + text : null;
    } else if (key instanceof Long) {
      return "l:" + key;
    } else if (key instanceof Integer) {
      return "i:" + key;
    }
    return key instanceof UUID ? "u:" + key : null;
  }

  private String digest(K key) {
    stamps.notice(key);
    try {
      byte[] own = codec == null ? null : codec.identify(key);
      return HexFormat.of().formatHex(Digests.sha256(own != null ? own : identity.of(key)));
    } catch (IOException | RuntimeException e) {
      throw failure("cannot use a " + key.getClass().getTypeName() + " as a key in Redis", e);
    }
  }

  public byte[] body(K key, V value) {
    byte[] keyPayload = speltOut(key) != null ? new byte[0] : encode(key, false);
    byte[] stamp = stamps.of(value);
    byte[] valuePayload = encode(value, stamp != null);
    ByteBuffer body =
        ByteBuffer.allocate(
                Integer.BYTES
                    + keyPayload.length
                    + valuePayload.length
                    + (stamp == null ? 0 : stamp.length))
            .putInt(keyPayload.length)
            .put(keyPayload)
            .put(valuePayload);
    return (stamp == null ? body : body.put(stamp)).array();
  }

  private byte[] encode(Object object, boolean delimited) {
    try {
      return delimited ? payloads.encodeDelimited(object) : payloads.encode(object);
    } catch (IOException | RuntimeException e) {
      throw failure("cannot store a " + object.getClass().getTypeName() + " in Redis", e);
    }
  }

  /** Returns whether the name has the whole key, so that {@link #key} needs no entry. */
  public boolean spellsOutKey(Name name) {
    return !names.tagOf(name).startsWith(DIGEST);
  }

  /** Returns the entry's key, or null if its class has changed. */
  public @Nullable K key(Name name, byte[] stored) {
    try {
      return Payloads.checked(
          spellsOutKey(name)
              ? spelt(names.tagOf(name))
              : payloads.decode(stored, KEY_START, keyEnd(stored), keyType),
          keyType);
    } catch (Outdated e) {
      outdated.log(e);
      return null;
    } catch (IOException | RuntimeException e) {
      throw unreadable(name, e);
    }
  }

  private static Object spelt(String tag) {
    String text = tag.substring(DIGEST.length());
    return switch (tag.charAt(0)) {
      case 's' -> text;
      case 'l' -> Long.valueOf(text);
      case 'i' -> Integer.valueOf(text);
      default -> UUID.fromString(text);
    };
  }

  /** Returns the entry's value, or null if its class has changed. */
  public @Nullable V value(Name name, byte[] stored) {
    return value(name, stored, () -> {});
  }

  /** Like the other, and tells of a changed class. */
  public @Nullable V value(Name name, byte[] stored, Runnable onOutdated) {
    try {
      V value =
          Payloads.checked(
              payloads.decode(stored, keyEnd(stored), stamps.endOfValue(stored), valueType),
              valueType);
      if (stamps.fits(value, stored)) {
        return value;
      }
      outdated.log(Outdated.mapping());
      onOutdated.run();
      Object standIn = Stamps.standInFor(value);
      return valueType.isInstance(standIn) ? valueType.cast(standIn) : null;
    } catch (Outdated e) {
      outdated.log(e);
      onOutdated.run();
      return null;
    } catch (IOException | RuntimeException e) {
      throw unreadable(name, e);
    }
  }

  /** Copies by a round trip, for a codec whose objects Java serialization may not take. */
  public Object copy(Object object) {
    try {
      return payloads.copy(object);
    } catch (IOException | RuntimeException e) {
      throw failure("cannot copy a " + object.getClass().getTypeName(), e);
    }
  }

  private static int keyEnd(byte[] stored) throws Refusal {
    int length = stored.length > KEY_START ? ByteBuffer.wrap(stored).getInt(HEADER) : -1;
    if (length < 0 || length >= stored.length - KEY_START || stored[0] != Names.VERSION) {
      throw new Refusal(
          "it is not in version "
              + Names.VERSION
              + " of Holdfast's format; remove it, or choose another prefix");
    }
    return KEY_START + length;
  }

  private UnreadableException unreadable(Name name, Exception cause) {
    String wayOut = cause instanceof Refusal ? "" : "; put or remove the key, or clear the cache";
    return new UnreadableException(
        Refusal.describe(cacheName, "cannot read " + name, cause) + wayOut, cause);
  }

  private CacheException failure(String what, Exception cause) {
    return new UnstorableException(cacheName, what, cause);
  }
}
