package dev.holdfast.redis;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Turns keys and values into bytes and back, in place of Java serialization. Name the class in the
 * {@code redis-codec} setting, on every node. Each cache makes one instance, calls it from many
 * threads, and closes it if it is {@link AutoCloseable}.
 *
 * <p>The allow-list and the depth limit belong to Java serialization, so a codec must itself
 * distrust what it decodes. The size limit still holds.
 */
public interface Codec extends dev.holdfast.Codec {

  /**
   * Encodes a value, or a key that is not a {@code String}, {@code Long}, {@code Integer} or {@code
   * UUID}.
   */
  @Override
  byte[] encode(Object object) throws IOException;

  /**
   * Returns a new object that equals the one that was encoded. If it throws, the entry is a miss.
   */
  @Override
  Object decode(byte[] bytes) throws IOException;

  /**
   * Returns bytes that are the same for equal keys, on every node, and differ for all others. They
   * are never decoded. The default, null, leaves it to Holdfast, which needs a serializable key.
   */
  default byte @Nullable [] identify(Object key) throws IOException {
    return null;
  }
}
