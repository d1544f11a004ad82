package dev.holdfast.redis.format;

import static java.util.Objects.requireNonNull;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.Codec;
import dev.holdfast.redis.client.Name;
import dev.holdfast.runtime.Log;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Turns one cache's keys into names, and its entries into stored bytes and back.
 *
 * <p>A stored entry is a header, which the script writes, and a <em>body</em>: the length of the
 * key's payload, that payload, and the value's. A key that its name spells out has no payload.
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

  public Format(
      String prefix,
      String cacheName,
      HoldfastConfiguration<K, V> configuration,
      ClassLoader managerLoader,
      @Nullable Codec codec) {
    this.names = new Names(prefix, cacheName);
    this.cacheName = cacheName;
    this.keyType = configuration.getKeyType();
    this.valueType = configuration.getValueType();
    this.codec = codec;
    AllowList allowed = new AllowList(configuration.getRedisAllow(), List.of(keyType, valueType));
    this.payloads = new Payloads(allowed, managerLoader, codec);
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
    try {
      byte[] own = codec == null ? null : codec.identify(key);
      byte[] digest =
          MessageDigest.getInstance("SHA-256").digest(own != null ? own : identity.of(key));
      return HexFormat.of().formatHex(digest);
    } catch (IOException | NoSuchAlgorithmException | RuntimeException e) {
      throw failure("cannot use a " + key.getClass().getTypeName() + " as a key in Redis", e);
    }
  }

  public byte[] body(K key, V value) {
    byte[] keyPayload = speltOut(key) != null ? new byte[0] : encode(key);
    byte[] valuePayload = encode(value);
    return ByteBuffer.allocate(Integer.BYTES + keyPayload.length + valuePayload.length)
        .putInt(keyPayload.length)
        .put(keyPayload)
        .put(valuePayload)
        .array();
  }

  private byte[] encode(Object object) {
    try {
      return payloads.encode(object);
    } catch (IOException | RuntimeException e) {
      throw failure("cannot store a " + object.getClass().getTypeName() + " in Redis", e);
    }
  }

  /** Returns the key, or null if the name does not spell it out and the entry must be read. */
  public @Nullable K keyIn(Name name) {
    String tag = names.tagOf(name);
    if (tag.startsWith(DIGEST)) {
      return null;
    }
    try {
      String text = tag.substring(DIGEST.length());
      return checked(
          switch (tag.charAt(0)) {
            case 's' -> text;
            case 'l' -> Long.valueOf(text);
            case 'i' -> Integer.valueOf(text);
            default -> UUID.fromString(text);
          },
          keyType);
    } catch (IOException | RuntimeException e) {
      throw unreadable(name, e);
    }
  }

  public K key(Name name, byte[] stored) {
    K key = keyIn(name);
    try {
      return key != null
          ? key
          : checked(payloads.decode(stored, KEY_START, keyEnd(stored)), keyType);
    } catch (IOException | ClassNotFoundException | RuntimeException e) {
      throw unreadable(name, e);
    }
  }

  public V value(Name name, byte[] stored) {
    try {
      return checked(payloads.decode(stored, keyEnd(stored), stored.length), valueType);
    } catch (IOException | ClassNotFoundException | RuntimeException e) {
      throw unreadable(name, e);
    }
  }

  /** Copies by a round trip, for a codec whose objects Java serialization may not take. */
  public Object copy(Object object) {
    if (object instanceof String || speltOut(object) != null) {
      return object;
    }
    byte[] payload = encode(object);
    try {
      return requireNonNull(payloads.decode(payload, 0, payload.length), "the codec decoded null");
    } catch (IOException | ClassNotFoundException | RuntimeException e) {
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

  private static <T> T checked(@Nullable Object decoded, Class<T> type) throws Refusal {
    if (decoded == null || !type.isInstance(decoded)) {
      throw new Refusal(
          "it holds %s where a %s belongs; give every node the same types, or clear the cache"
              .formatted(
                  decoded == null ? "null" : "a " + decoded.getClass().getTypeName(),
                  type.getTypeName()));
    }
    return type.cast(decoded);
  }

  private UnreadableException unreadable(Name name, Exception cause) {
    String wayOut = cause instanceof Refusal ? "" : "; put or remove the key, or clear the cache";
    return new UnreadableException(describe("cannot read " + name, cause) + wayOut, cause);
  }

  private CacheException failure(String what, Exception cause) {
    return new CacheException(describe(what, cause), cause);
  }

  private String describe(String what, Exception cause) {
    return Log.about(
        cacheName, what + ": " + (cause instanceof Refusal ? cause.getMessage() : cause));
  }
}
