package dev.holdfast.core;

import dev.holdfast.Releasable;
import dev.holdfast.RemovalCause;
import org.jspecify.annotations.Nullable;

/** Tells values, and the owner's listeners, that the cache has finished with them. */
final class Releases<K, V> {
  private final Core<K, V> core;

  /** False until there is someone to tell; until then values are overwritten and dropped unseen. */
  private volatile boolean expected;

  Releases(Core<K, V> core) {
    this.core = core;
  }

  void expect() {
    if (!expected) {
      expected = true;
    }
  }

  boolean areExpected() {
    return expected;
  }

  /** Returns whether {@link #release} has anything to do for a dead entry. */
  boolean concern(Entry<K, V> dead) {
    return expected || dead.newer != null;
  }

  /** Releases a dead entry's value, or passes that duty down its line of heirs. */
  void release(Entry<K, V> dead) {
    Entry<K, V> entry = dead;
    for (Entry<K, V> heir = entry.newer; heir != null; heir = entry.newer) {
      if (!core.dropPin(heir)) {
        return;
      }
      entry = heir;
    }
    if (expected) {
      Headroom.enter(core.counters);
      try {
        runHooks(entry);
      } finally {
        Headroom.exit(core.counters);
      }
    }
  }

  private void runHooks(Entry<K, V> dead) {
    if (dead.value() instanceof Releasable value) {
      try {
        value.removedFromCache();
      } catch (Throwable e) {
        Interrupts.keep(e);
        Log.warn(core.name, "removedFromCache of " + value.getClass().getName() + " threw", e);
      }
    }
    core.owner.released(dead.key, dead.value(), dead.cause());
  }

  /**
   * Returns a pinned entry for a value that is not being stored. If that very instance is in the
   * table or in the prior entry, it is not this caller's to release.
   */
  Entry<K, V> unstored(K key, int hash, V value, RemovalCause cause, @Nullable Entry<K, V> prior) {
    Entry<K, V> current = core.segments.of(hash).table.find(key, hash);
    if (current != null && current.value() == value && current.tryPin()) {
      if (current.value() == value) {
        return current;
      }
      core.unpin(current);
    }
    Entry<K, V> entry =
        cause == RemovalCause.EXPIRED
            ? new TimedEntry<>(key, hash, value, 0, core.deadlines.clock.now())
            : new Entry<>(key, hash, value, 0);
    entry.pinAgain();
    if (prior != null && prior.value() == value) {
      if (prior.tryPin(true)) {
        return prior;
      }
      entry.pinAgain(); // Already released: this second pin is never dropped.
    }
    entry.freeze();
    entry.retireFrozen(cause);
    return entry;
  }
}
