package dev.holdfast.jcache.near;

import dev.holdfast.core.Core;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.jcache.Parts;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Copies of the hot entries of a store that is the authority, in a core.
 *
 * <p>The store says by name when an entry changes, and may do so before a reader has had time to
 * keep what it read. So a {@link Copy} is entered under its name <em>before</em> the read, and
 * filled afterwards; a change kills it in either state, and death is permanent.
 *
 * <p>Killing never touches the core, which would run the keys' own code, so it is safe on an I/O
 * thread or under a lock. A dead copy keeps its place in the core, for the next read to refill,
 * until it is evicted or swept.
 */
public final class NearCache<K, V, C extends Copy<V>> {
  private static final long FEWEST_TO_SWEEP = 1024;

  private final Core<K, C> core;
  private final Map<Object, C> byName = new ConcurrentHashMap<>();
  private final AtomicLong killedSinceSweep = new AtomicLong();

  public NearCache(Parts<K, V> parts, long maxSize) {
    this.core = Cores.forCopies(parts, maxSize, this::discard);
  }

  /** Returns the key's copy, which may be dead or stale, and tells the policy of the read. */
  public @Nullable C get(K key) {
    var entry = core.lookups.read(key, /* mayBlock= */ true);
    return entry == null ? null : entry.value();
  }

  /** Returns the copy, blank or filled, that is entered under the name. */
  public @Nullable C named(Object name) {
    return byName.get(name);
  }

  /**
   * Enters a blank copy for a read that is about to be made; it must then be filled or discarded.
   * If another reader has one, returns false: displacing it could keep a hot key from ever being
   * kept.
   */
  public boolean reserve(C blank) {
    C entered =
        byName.merge(
            blank.name,
            blank,
            (old, fresh) -> {
              if (old.isOfUse()) {
                return old;
              }
              old.kill();
              return fresh;
            });
    return entered == blank;
  }

  /** Keeps what was read and returns true, unless it is already stale. */
  public boolean fill(C blank, Draft<K, V> read) {
    if (!blank.fill(read.value())) {
      return false;
    }
    sweepIfDue();
    try (Slot<K, C> slot = core.store.open(read.key())) {
      return slot.store(
          new Draft<>(read.key(), blank, read.weight(), Slot.UNCHANGED, /* loaded= */ false),
          Clock.NEVER);
    }
  }

  public void discard(C copy) {
    copy.kill();
    byName.remove(copy.name, copy);
  }

  /**
   * A copy dies before it leaves the map, so whoever finds none there knows that none is served.
   */
  public void invalidate(Object name) {
    C copy = byName.get(name);
    if (copy != null) {
      discard(copy);
      killedSinceSweep.incrementAndGet();
    }
  }

  public void invalidateAll() {
    byName.keySet().forEach(this::invalidate);
  }

  /** Each sweep is paid for by the deaths before it, so a fill costs constant time on average. */
  private void sweepIfDue() {
    long killed = killedSinceSweep.get();
    if (killed >= FEWEST_TO_SWEEP && killed >= core.size() / 2) {
      sweep();
    }
  }

  /** Takes the dead copies out of the core. */
  public void sweep() {
    if (killedSinceSweep.getAndSet(0) == 0) {
      return;
    }
    core.lookups
        .entries()
        .forEachRemaining(
            entry -> {
              if (entry.value().value() == null) {
                removeIfDead(entry.key);
              }
            });
  }

  private void removeIfDead(K key) {
    try (Slot<K, C> slot = core.store.open(key)) {
      C copy = slot.value();
      if (copy != null && copy.value() == null) {
        slot.remove();
      }
    }
  }

  public long size() {
    return core.size();
  }

  public long weight() {
    return core.weight();
  }

  public long maxSize() {
    return core.maxSize();
  }

  /** Returns its share of the manager's budget, or 0 if it is in none. */
  public long share() {
    return core.share();
  }

  public void resize(long maxSize) {
    core.resize(maxSize);
  }

  public void close() {
    core.close();
  }
}
