package dev.holdfast.redis.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.near.Copy;
import dev.holdfast.jcache.near.NearCache;
import dev.holdfast.redis.client.Link;
import dev.holdfast.redis.client.Name;
import dev.holdfast.runtime.FreezeAwareTime;
import dev.holdfast.runtime.Log;
import dev.holdfast.store.Draft;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * This node's {@link NearCache}, and when its copies can be trusted.
 *
 * <p>A read that may be kept asks Redis to track its key, and Redis then says, once, when the key
 * changes. That notice can be handled before the reading thread has woken to its reply.
 *
 * <p>A copy is served only while the link that it came by is trusted, by the real clock, so the
 * bound on staleness holds even if every other thread is paused.
 */
final class NearCopies<K, V> {
  /** The bound if {@code max-size} is not set. */
  private static final long DEFAULT_SIZE = 10_000;

  final NearCache<K, V, Tracked<V>> cache;
  final HotKeys hotKeys;

  private final String cacheName;
  private final Function<K, Name> nameOf;
  private final long heartbeat;

  /** Bounds how long a change goes unnoticed if Redis does not announce it, as with SWAPDB. */
  private final long maxAge;

  private final AtomicBoolean warnedOfKeys = new AtomicBoolean();

  /** Null unless expiry is exact. */
  private final @Nullable FreezeAwareTime time;

  /** How long the process had been frozen for when the copies were last dropped. */
  private volatile long frozen;

  static final class Tracked<V> extends Copy<V> {
    // Published by the value.
    private @Nullable Link link;
    private @Nullable Object key;
    private long deadline;

    /** When Redis last heard of a read. A race costs one report too many. */
    private long reportedAt;

    private Tracked(Name name) {
      super(name);
    }

    private boolean isFreshAt(long now) {
      return deadline - now > 0 && requireNonNull(link).isTrustedAt(now);
    }

    @Override
    protected boolean isFresh() {
      return isFreshAt(System.nanoTime());
    }
  }

  NearCopies(Parts<K, V> parts, Entries entries, Function<K, Name> nameOf) {
    this.cacheName = parts.name;
    this.nameOf = nameOf;
    this.hotKeys = new HotKeys(entries);
    this.heartbeat = entries.redis.url.heartbeat.toNanos();
    this.maxAge = entries.redis.url.nearMaxAge.toNanos();
    HoldfastConfiguration<K, V> given = parts.configuration;
    this.time = given.isExactExpiry() ? FreezeAwareTime.ofSystem() : null;
    this.cache =
        new NearCache<>(parts, given.isUnboundedByDefault() ? DEFAULT_SIZE : parts.bound());
  }

  /** Returns the cache's own copy of the key's value, or null if Redis must be asked. */
  @Nullable V get(K key) {
    if (time != null) {
      dropCopiesAfterFreeze(time.frozenBy(System.nanoTime()));
    }
    Tracked<V> copy = cache.get(key);
    V value = copy == null ? null : copy.value();
    if (copy == null || value == null) {
      return null;
    }
    long now = System.nanoTime();
    if (!copy.isFreshAt(now) || !isFor(key, copy)) {
      return null;
    }
    if (now - copy.reportedAt > heartbeat && hotKeys.offer((Name) copy.name)) {
      copy.reportedAt = now;
    }
    return value;
  }

  /** The core has matched the key by {@code equals}, but it is the name that Redis invalidates. */
  private boolean isFor(K key, Tracked<V> copy) {
    if (Likeness.holds(key, requireNonNull(copy.key)) || nameOf.apply(key).equals(copy.name)) {
      return true;
    }
    if (warnedOfKeys.compareAndSet(false, true)) {
      Log.warn(
          cacheName,
          "equal keys of "
              + key.getClass().getName()
              + " differ in their serialized fields, so each has its own entry in Redis; make the fields that equals ignores transient, or give redis-codec a Codec that identifies keys",
          null);
    }
    return false;
  }

  /** A freeze can stop the clock by which copies expire and links are trusted. */
  private void dropCopiesAfterFreeze(long frozenNow) {
    if (frozenNow > frozen) {
      invalidateAll();
      frozen = frozenNow;
    }
  }

  /** See {@link NearCache#reserve}; returns null if that fails. */
  @Nullable Tracked<V> reserve(Name name) {
    Tracked<V> blank = new Tracked<>(name);
    return cache.reserve(blank) ? blank : null;
  }

  /**
   * Keeps what was read for so many nanoseconds from the given time, unless it is already stale.
   */
  boolean fill(Tracked<V> blank, Draft<K, V> read, Link link, long from, long life) {
    blank.link = link;
    blank.key = read.key();
    blank.reportedAt = from;
    blank.deadline = from + Math.min(life, maxAge);
    return cache.fill(blank, read);
  }

  void invalidate(Name name) {
    cache.invalidate(name);
  }

  void invalidateAll() {
    cache.invalidateAll();
  }
}
