package dev.holdfast.redis.format;

import javax.cache.CacheException;

/** A key or value cannot be encoded, or could not be read back. */
public final class UnstorableException extends CacheException {
  private static final long serialVersionUID = 1L;

  UnstorableException(String message, Throwable cause) {
    super(message, cause);
  }
}
