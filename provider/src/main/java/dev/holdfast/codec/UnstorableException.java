package dev.holdfast.codec;

import javax.cache.CacheException;

/** A key or value cannot be encoded, or could not be read back. */
public final class UnstorableException extends CacheException {
  private static final long serialVersionUID = 1L;

  public UnstorableException(String cacheName, String what, Throwable cause) {
    super(Refusal.describe(cacheName, what, cause), cause);
  }
}
