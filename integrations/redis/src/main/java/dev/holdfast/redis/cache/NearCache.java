package dev.holdfast.redis.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.core.Core;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.jcache.Parts;
import dev.holdfast.redis.client.Link;
import dev.holdfast.redis.client.Name;
import dev.holdfast.runtime.FreezeAwareTime;
import dev.holdfast.runtime.Log;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * This node's copies of hot entries, in a local core.
 *
 * <p>A read that may be kept asks Redis to track its key, and Redis then says, once, when the key
 * changes. That notice can be handled before the reading thread has woken to its reply. So a {@link
 * Copy} is entered under its name <em>before</em> the read is sent, and filled afterwards; a notice
 * kills it in either state, and death is permanent.
 *
 * <pre>
 *   reserve()        fill()          invalidated, evicted, link lost
 *   --------&gt; blank -------&gt; filled --------------------------------&gt; dead
 *               '------------------------------------------------------^
 * </pre>
 *
 * <p>A copy is served only while the link that it came by is trusted, by the real clock, so the
 * bound on staleness holds even if every other thread is paused. I/O threads only kill copies: they
 * never touch the core, which would run the keys' own code. A dead copy keeps its place in the
 * core, for the next read to refill, until it is evicted or swept.
 */
final class NearCache<K, V> {
  /** The bound if {@code max-size} is not set. */
  private static final long DEFAULT_SIZE = 10_000;

  private static final long FEWEST_TO_SWEEP = 1024;

  final HotKeys hotKeys;

  private final String cacheName;
  private final Function<K, Name> nameOf;
  private final long heartbeat;

  /** Bounds how long a change goes unnoticed if Redis does not announce it, as with SWAPDB. */
  private final long maxAge;

  private final AtomicBoolean warnedOfKeys = new AtomicBoolean();
  private final Core<K, Copy<V>> core;
  private final Map<Name, Copy<V>> byName = new ConcurrentHashMap<>();
  private final AtomicLong killedSinceSweep = new AtomicLong();

  /** Null unless expiry is exact. */
  private final @Nullable FreezeAwareTime time;

  /** How long the process had been frozen for when the copies were last dropped. */
  private volatile long frozen;

  static final class Copy<V> {
    private final Name name;

    /** Published by {@link #value}. */
    private @Nullable Link link;

    private @Nullable Object key;
    private long deadline;

    /** When Redis last heard of a read. A race costs one report too many. */
    private long reportedAt;

    private volatile @Nullable V value;

    /** Guarded by this. */
    private boolean blank = true;

    private Copy(Name name) {
      this.name = name;
    }

    private @Nullable V valueIfFresh(long now) {
      V seen = value;
      return seen != null && deadline - now > 0 && requireNonNull(link).isTrustedAt(now)
          ? seen
          : null;
    }

    private synchronized boolean fill(Draft<?, V> read, Link readBy, long from, long life) {
      if (!blank) {
        return false;
      }
      blank = false;
      link = readBy;
      key = read.key();
      reportedAt = from;
      deadline = from + life;
      value = read.value();
      return true;
    }

    private synchronized boolean isOfUse() {
      return blank || valueIfFresh(System.nanoTime()) != null;
    }

    private synchronized void kill() {
      blank = false;
      value = null;
    }
  }

  NearCache(Parts<K, V> parts, Entries entries, Function<K, Name> nameOf) {
    this.cacheName = parts.name;
    this.nameOf = nameOf;
    this.hotKeys = new HotKeys(entries);
    this.heartbeat = entries.redis.url.heartbeat.toNanos();
    this.maxAge = entries.redis.url.nearMaxAge.toNanos();
    HoldfastConfiguration<K, V> given = parts.configuration;
    this.time = given.isExactExpiry() ? FreezeAwareTime.ofSystem() : null;
    this.core =
        Cores.forCopies(
            parts, given.isUnboundedByDefault() ? DEFAULT_SIZE : parts.bound(), this::discard);
  }

  /** Returns the cache's own copy of the key's value, or null if Redis must be asked. */
  @Nullable V get(K key) {
    if (time != null) {
      dropCopiesAfterFreeze(time.frozenBy(System.nanoTime()));
    }
    var entry = core.lookups.read(key, /* mayBlock= */ true);
    if (entry == null) {
      return null;
    }
    Copy<V> copy = entry.value();
    long now = System.nanoTime();
    V value = copy.valueIfFresh(now);
    if (value == null || !isFor(key, copy)) {
      return null;
    }
    if (now - copy.reportedAt > heartbeat && hotKeys.offer(copy.name)) {
      copy.reportedAt = now;
    }
    return value;
  }

  /** The core has matched the key by {@code equals}, but it is the name that Redis invalidates. */
  private boolean isFor(K key, Copy<V> copy) {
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

  /**
   * Returns a blank copy for a read that is about to be sent, which must be filled or discarded. If
   * another reader has one, returns null: displacing it could keep a hot key from ever being kept.
   */
  @Nullable Copy<V> reserve(Name name) {
    Copy<V> fresh = new Copy<>(name);
    Copy<V> entered =
        byName.merge(
            name,
            fresh,
            (old, unused) -> {
              if (old.isOfUse()) {
                return old;
              }
              old.kill();
              return fresh;
            });
    return entered == fresh ? fresh : null;
  }

  /**
   * Keeps what was read for so many nanoseconds from the given time, unless it is already stale.
   */
  boolean fill(Copy<V> copy, Draft<K, V> read, Link link, long from, long life) {
    if (!copy.fill(read, link, from, Math.min(life, maxAge))) {
      return false;
    }
    sweepIfDue();
    try (Slot<K, Copy<V>> slot = core.store.open(read.key())) {
      return slot.store(
          new Draft<>(read.key(), copy, read.weight(), Slot.UNCHANGED, /* loaded= */ false),
          Clock.NEVER);
    }
  }

  void discard(Copy<V> copy) {
    copy.kill();
    byName.remove(copy.name, copy);
  }

  /**
   * A copy dies before it leaves the map, so whoever finds none there knows that none is served.
   */
  void invalidate(Name name) {
    Copy<V> copy = byName.get(name);
    if (copy != null) {
      discard(copy);
      killedSinceSweep.incrementAndGet();
    }
  }

  void invalidateAll() {
    byName.keySet().forEach(this::invalidate);
  }

  /** Each sweep is paid for by the deaths before it, so a fill costs constant time on average. */
  private void sweepIfDue() {
    long killed = killedSinceSweep.get();
    if (killed >= FEWEST_TO_SWEEP && killed >= core.size() / 2) {
      sweep();
    }
  }

  private void sweep() {
    if (killedSinceSweep.getAndSet(0) == 0) {
      return;
    }
    core.lookups
        .entries()
        .forEachRemaining(
            entry -> {
              if (entry.value().value == null) {
                removeIfDead(entry.key);
              }
            });
  }

  private void removeIfDead(K key) {
    try (Slot<K, Copy<V>> slot = core.store.open(key)) {
      Copy<V> copy = slot.value();
      if (copy != null && copy.value == null) {
        slot.remove();
      }
    }
  }

  long size() {
    return core.size();
  }

  long weight() {
    return core.weight();
  }

  long maxSize() {
    return core.maxSize();
  }

  void resize(long maxSize) {
    core.resize(maxSize);
  }

  void close() {
    core.close();
  }
}
