package dev.holdfast.copy;

import java.io.IOException;
import java.io.NotSerializableException;
import javax.cache.CacheException;

/** Copies the keys and values of one cache. Thread-safe. */
public final class Copier {
  private final String cacheName;

  /** Makes a copier whose errors name the given cache. */
  public Copier(String cacheName) {
    this.cacheName = cacheName;
  }

  /** Returns true only if the value is known to be immutable all the way down. */
  public static boolean isImmutable(Object value) {
    return value instanceof String
        || value instanceof Long
        || value instanceof Integer
        || value instanceof Enum;
  }

  /**
   * Returns what a Java serialization round trip would give, made of the same classes.
   *
   * @throws CacheException if the value cannot be copied
   */
  @SuppressWarnings({"unchecked", "NullAway"}) // As with any round trip, readResolve is trusted.
  public <T> T copy(T value) {
    if (value == null || isImmutable(value)) {
      return value;
    }
    try {
      return (T) RoundTrip.of(value);
    } catch (NotSerializableException e) {
      throw failure(value, e.getMessage() + " is not Serializable; make it so", e);
    } catch (IOException | ClassNotFoundException | RuntimeException e) {
      throw failure(value, "serializing it threw " + e + "; mend that", e);
    }
  }

  private CacheException failure(Object value, String reason, Throwable cause) {
    return new CacheException(
        "Cache \""
            + cacheName
            + "\": cannot copy a "
            + value.getClass().getTypeName()
            + ": "
            + reason
            + ", or set store-by-value=false",
        cause);
  }
}
