package dev.holdfast.redis.client;

import javax.cache.CacheException;

/** Redis cannot serve a call now, though nothing is wrong with the call or the settings. */
public final class UnavailableException extends CacheException {
  private static final long serialVersionUID = 1L;

  /** What became of the request. */
  public enum Reason {
    UNSENT,
    UNANSWERED,
    /** The server is at {@code maxmemory}, and may evict nothing. */
    FULL,
    /** The server turned it away for some other reason. */
    REFUSED,
    LOCK_LOST
  }

  public final Reason reason;

  public UnavailableException(Reason reason, String message) {
    super(message);
    this.reason = reason;
  }
}
