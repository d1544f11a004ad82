package dev.holdfast.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.runtime.Log;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import javax.cache.CacheManager;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a Hibernate region's entries from being read by a release that maps them otherwise.
 * Hibernate caches a row as a bare array, so each is stamped with a digest of the region's {@link
 * Mapping}. Keys do not change, so releases that run side by side still invalidate each other.
 */
public final class Stamps {
  public static final int LENGTH = 16;

  private static final byte[] MARK = {0, 'h', 'm', 1};
  private static final String PACKAGE = "org.hibernate.cache.";
  private static final String ITEM = PACKAGE + "spi.support.AbstractReadWriteAccess$Item";
  private static final String SOFT_LOCK =
      PACKAGE + "spi.support.AbstractReadWriteAccess$SoftLockImpl";

  private final String cacheName;
  private final CacheManager manager;

  /** Null until the cache has been found to be a region. */
  private volatile byte @Nullable [] stamp;

  private volatile @Nullable BooleanSupplier stampHolds;

  /** For rows whose mapping cannot be learnt. No other node has it, and so none reads them. */
  private final byte[] own = stampOf(UUID.randomUUID().toString());

  private final AtomicBoolean warned = new AtomicBoolean();

  public Stamps(String cacheName, CacheManager manager) {
    this.cacheName = cacheName;
    this.manager = manager;
  }

  /** Looks for the cache's mapping at Hibernate's first key or value, and when factories change. */
  public void notice(Object keyOrValue) {
    BooleanSupplier holds = stampHolds;
    if ((holds != null && holds.getAsBoolean()) || !isHibernates(keyOrValue)) {
      return;
    }
    try {
      Collection<?> factories = Mapping.factories(keyOrValue.getClass().getClassLoader());
      int count = factories.size();
      Set<String> regions =
          Mapping.describe(
              factories,
              cache ->
                  cache.getName().equals(cacheName) && manager.equals(cache.getCacheManager()));
      if (!regions.isEmpty()) {
        stamp = stampOf(regions.toString());
        stampHolds = () -> factories.size() == count;
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      stamp = ownStamp(e);
      stampHolds = () -> true;
    }
  }

  /** Returns what must follow the value, or null if nothing need. */
  public byte @Nullable [] of(Object value) {
    notice(value);
    if (value.getClass().getName().equals(SOFT_LOCK)) {
      return null; // It holds no row, and every release must heed it.
    }
    byte[] known = stamp;
    return known == null && isHibernates(value) ? ownStamp(null) : known;
  }

  private byte[] ownStamp(@Nullable Throwable cause) {
    if (warned.compareAndSet(false, true)) {
      Log.warn(
          cacheName,
          "Hibernate's mapping for it cannot be found, so this process reads only the rows that it has stored itself; more needs Hibernate 6 or 7 with hibernate-jcache",
          cause);
    }
    return own;
  }

  /** Returns where a stored entry's value ends. */
  public int endOfValue(byte[] stored) {
    int start = stored.length - LENGTH;
    boolean stamped =
        stamp != null
            && start > 0
            && Arrays.equals(stored, start, start + MARK.length, MARK, 0, MARK.length);
    return stamped ? start : stored.length;
  }

  /** Returns whether the value, decoded from that entry, means here what it meant to its writer. */
  public boolean fits(Object value, byte[] stored) {
    byte[] wanted = of(value);
    return wanted == null
        || Arrays.equals(
            stored, Math.max(0, stored.length - LENGTH), stored.length, wanted, 0, LENGTH);
  }

  /**
   * Returns what to show Hibernate for a value that does not fit. Under {@code READ_WRITE} that is
   * a soft lock, released when the row was cached: a plain miss would let a transaction that began
   * before then replace it with an older row.
   */
  public static @Nullable Object standInFor(Object value) {
    if (!value.getClass().getName().equals(ITEM)) {
      return null;
    }
    try {
      Object cachedAt = Mapping.field(value, "timestamp");
      Object lock =
          value
              .getClass()
              .getMethod("lock", long.class, UUID.class, long.class)
              .invoke(value, cachedAt, new UUID(0, 0), 0L);
      Mapping.call(lock, "unlock", long.class, cachedAt);
      return lock;
    } catch (ReflectiveOperationException | RuntimeException e) {
      return null;
    }
  }

  /**
   * Returns whether this is a query or its result. Hibernate describes a native query's columns by
   * objects of its own, some not serializable. The query should not fail for that, and any older
   * result stays invalid by its timestamp.
   */
  public static boolean isOfQuery(Object keyOrValue) {
    String name = keyOrValue.getClass().getName();
    return name.startsWith(PACKAGE + "internal.QueryResultsCacheImpl$")
        || name.equals(PACKAGE + "spi.QueryKey");
  }

  /** Returns whether it is a key or a value of one of Hibernate's regions. */
  public static boolean isHibernates(Object object) {
    return object.getClass().getName().startsWith(PACKAGE);
  }

  private static byte[] stampOf(String mapping) {
    byte[] digest = Digests.sha256(mapping.getBytes(UTF_8));
    return ByteBuffer.allocate(LENGTH).put(MARK).put(digest, 0, LENGTH - MARK.length).array();
  }
}
