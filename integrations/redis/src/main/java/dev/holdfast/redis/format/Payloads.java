package dev.holdfast.redis.format;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.holdfast.redis.Codec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A key or a value as bytes: a letter that says how it was encoded, and then the encoding. */
final class Payloads {
  private static final byte STRING = 's';
  private static final byte LONG = 'l';
  private static final byte INTEGER = 'i';
  private static final byte BYTES = 'b';
  private static final byte SERIALIZED = 'j';
  private static final byte CODEC = 'c';

  private final AllowList allowed;
  private final Serialization serialization;
  private final @Nullable Codec codec;

  Payloads(AllowList allowed, ClassLoader managerLoader, @Nullable Codec codec) {
    this.allowed = allowed;
    this.serialization = new Serialization(allowed, managerLoader);
    this.codec = codec;
  }

  /** Without a codec, encodes so that the end shows, and release 1.0.0 ignores what follows. */
  byte[] encodeDelimited(Object object) throws IOException {
    return codec != null
        ? marked(CODEC, codec.encode(object))
        : marked(SERIALIZED, serialization.write(object));
  }

  byte[] encode(Object object) throws IOException {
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
  static boolean fitsUtf8(String text) {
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
  @Nullable Object decode(byte[] source, int start, int end, Class<?> wanted) throws IOException {
    allowed.checkSize(end - start - 1);
    byte letter = source[start];
    byte[] encoding = Arrays.copyOfRange(source, start + 1, end);
    if ((letter == CODEC) != (codec != null)) {
      throw new Refusal(
          "it was written %s a codec; give every node the same redis-codec, and clear the cache when that changes"
              .formatted(codec == null ? "with" : "without"));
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
}
