package dev.holdfast.redis.format;

import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * An entry in Redis cannot be decoded, perhaps because another release of the application wrote it.
 */
public final class UnreadableException extends CacheException {
  private static final long serialVersionUID = 1L;

  UnreadableException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
