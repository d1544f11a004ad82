package dev.holdfast.redis.format;

import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** An entry in Redis is damaged, or holds what this node is not allowed to decode. */
public final class UnreadableException extends CacheException {
  private static final long serialVersionUID = 1L;

  UnreadableException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
