package dev.holdfast;

import java.io.IOException;

/**
 * Turns keys and values into bytes and back, for the off-heap and disk tiers. Name the class in the
 * {@code tier-codec} setting. Each cache makes one instance, calls it from many threads, and closes
 * it if it is {@link AutoCloseable}.
 *
 * <p>No allow-list applies to it, so a codec must itself distrust what it decodes.
 */
public interface Codec {
  /**
   * Encodes a value, or a key that is not a {@code String}, {@code Long}, {@code Integer} or {@code
   * UUID}.
   */
  byte[] encode(Object object) throws IOException;

  /**
   * Returns a new object that equals the one that was encoded. If it throws, the entry is a miss.
   */
  Object decode(byte[] bytes) throws IOException;
}
