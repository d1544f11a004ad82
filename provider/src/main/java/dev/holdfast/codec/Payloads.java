package dev.holdfast.codec;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.holdfast.Codec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A key or a value as bytes: a letter that says how it was encoded, and then the encoding. */
public final class Payloads {
  private static final byte STRING = 's';
  private static final byte LONG = 'l';
  private static final byte INTEGER = 'i';
  private static final byte BYTES = 'b';
  private static final byte SERIALIZED = 'j';
  private static final byte CODEC = 'c';

  private final AllowList allowed;
  private final Serialization serialization;
  private final @Nullable Codec codec;
  private final String codecSetting;

  public Payloads(
      AllowList allowed, ClassLoader managerLoader, @Nullable Codec codec, String codecSetting) {
    this.codecSetting = codecSetting;
    this.allowed = allowed;
    this.serialization = new Serialization(allowed, managerLoader);
    this.codec = codec;
  }

  /** Without a codec, encodes so that the end shows, and release 1.0.0 ignores what follows. */
  public byte[] encodeDelimited(Object object) throws IOException {
    return codec != null
        ? marked(CODEC, codec.encode(object))
        : marked(SERIALIZED, serialization.write(object));
  }

  public byte[] encode(Object object) throws IOException {
    if (codec != null) {
      return encodeDelimited(object);
    } else if (object instanceof String text && fitsUtf8(text)) {
      return marked(STRING, text.getBytes(UTF_8));
    } else if (object instanceof Long || object instanceof Integer) {
      return marked(object instanceof Long ? LONG : INTEGER, object.toString().getBytes(US_ASCII));
    } else if (object instanceof byte[] bytes) {
      return marked(BYTES, bytes);
    }
    return encodeDelimited(object);
  }

  /** UTF-8 would turn a lone surrogate into a question mark. */
  public static boolean fitsUtf8(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))
          && Character.isBmpCodePoint(text.codePointAt(i++))) {
        return false;
      }
    }
    return true;
  }

  private byte[] marked(byte letter, byte[] encoding) throws Refusal {
    allowed.checkSize(encoding.length);
    return ByteBuffer.allocate(1 + encoding.length).put(letter).put(encoding).array();
  }

  /** Decodes the payload between two positions. */
  public @Nullable Object decode(byte[] source, int start, int end, Class<?> wanted)
      throws IOException {
    allowed.checkSize(end - start - 1);
    byte letter = source[start];
    byte[] encoding = Arrays.copyOfRange(source, start + 1, end);
    if ((letter == CODEC) != (codec != null)) {
      throw new Refusal(
          "it was written %s a codec; give every node the same %s, and clear the cache when that changes"
              .formatted(codec == null ? "with" : "without", codecSetting));
    }
    return switch (letter) {
      case CODEC -> decodeBy(requireNonNull(codec), encoding);
      case STRING -> new String(encoding, UTF_8);
      case LONG -> Long.valueOf(new String(encoding, US_ASCII));
      case INTEGER -> Integer.valueOf(new String(encoding, US_ASCII));
      case BYTES -> encoding;
      case SERIALIZED -> serialization.read(encoding, wanted);
      default -> throw new IOException("unknown encoding " + letter);
    };
  }

  /** Only a codec knows its format, so whatever it cannot read is taken to be of an older one. */
  private static Object decodeBy(Codec codec, byte[] encoding) throws Outdated {
    try {
      return codec.decode(encoding);
    } catch (IOException | RuntimeException e) {
      throw new Outdated(e.getClass().getName(), "its codec threw " + e, e);
    }
  }

  /** Returns the class that a payload would mean by the name, or null if there is none. */
  public @Nullable Class<?> classNamed(String name) {
    return serialization.find(name);
  }

  /** Returns whether it is of the usual kinds of key, which cannot change and need no codec. */
  public static boolean isCommon(Object object) {
    return object instanceof Long
        || object instanceof String
        || object instanceof Integer
        || object instanceof UUID;
  }

  /** Copies by a round trip, for a codec whose objects Java serialization may not take. */
  public Object copy(Object object) throws IOException {
    if (isCommon(object)) {
      return object;
    }
    byte[] payload = encode(object);
    return requireNonNull(
        decode(payload, 0, payload.length, Object.class), "the codec decoded null");
  }

  /** Returns what was decoded, if it is of the type. */
  public static <T> T checked(@Nullable Object decoded, Class<T> type) throws IOException {
    if (decoded == null) {
      throw new IOException("it holds null");
    } else if (!type.isInstance(decoded)) {
      String found = decoded.getClass().getTypeName();
      throw new Outdated(
          found, "it holds a %s where a %s belongs".formatted(found, type.getTypeName()), null);
    }
    return type.cast(decoded);
  }
}
