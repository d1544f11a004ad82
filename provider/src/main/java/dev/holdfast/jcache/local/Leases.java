package dev.holdfast.jcache.local;

import dev.holdfast.Lease;
import dev.holdfast.core.LocalSlot;
import dev.holdfast.core.LocalStore;
import dev.holdfast.core.Pins;
import dev.holdfast.core.Upkeep;
import dev.holdfast.core.Watch;
import dev.holdfast.core.entry.Deadlines;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.jcache.Copies;
import dev.holdfast.jcache.Writes;
import dev.holdfast.runtime.Counter;
import dev.holdfast.runtime.Counters;
import dev.holdfast.runtime.Fields;
import dev.holdfast.runtime.Lifetime;
import dev.holdfast.runtime.Log;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Wraps pinned entries as leases, and watches a sample of them, or all, for leaks. */
final class Leases<K, V> {
  private static final int ONE_IN = 128;

  private final Lifetime lifetime;
  private final boolean tracksAll;
  private final Counters counters;
  private final Copies copies;
  private final Writes<K, V> writes;
  private final LocalStore<K, V> store;
  private final Pins<K, V> pins;
  private final Upkeep<K, V> upkeep;
  private final Deadlines deadlines;

  Leases(
      Lifetime lifetime,
      boolean tracksAll,
      Counters counters,
      Copies copies,
      Writes<K, V> writes,
      LocalStore<K, V> store,
      Pins<K, V> pins,
      Upkeep<K, V> upkeep,
      Deadlines deadlines) {
    this.lifetime = lifetime;
    this.tracksAll = tracksAll;
    this.counters = counters;
    this.copies = copies;
    this.writes = writes;
    this.store = store;
    this.pins = pins;
    this.upkeep = upkeep;
    this.deadlines = deadlines;
  }

  /** Returns a lease that takes over the entry's pin. */
  @Nullable Lease<K, V> of(@Nullable Entry<K, V> pinned) {
    if (pinned == null) {
      return null;
    }
    counters.add(Counter.OPEN_LEASES, 1);
    return new Open(pinned, tracksAll || ThreadLocalRandom.current().nextInt(ONE_IN) == 0);
  }

  private Watch watch(Lease<K, V> lease, Entry<K, V> pinned) {
    Throwable origin = tracksAll ? new Throwable("The lease was acquired here") : null;
    return upkeep.watch(
        lease,
        () -> {
          Log.warn(
              lifetime.name,
              "a lease was garbage-collected without being closed"
                  + (tracksAll
                      ? ""
                      : "; set track-leases=true to find and release every such leak"),
              origin);
          end(pinned);
        });
  }

  private void end(Entry<K, V> pinned) {
    counters.add(Counter.OPEN_LEASES, -1);
    pins.drop(pinned);
  }

  private final class Open implements Lease<K, V> {
    private static final VarHandle CLOSED =
        Fields.handle(MethodHandles.lookup(), "closed", boolean.class);

    private final Entry<K, V> entry;
    private final @Nullable Watch watch;
    private @Nullable V copy;
    volatile boolean closed;

    Open(Entry<K, V> entry, boolean watched) {
      this.entry = entry;
      this.watch = watched ? watch(this, entry) : null;
    }

    @Override
    public K key() {
      return copies.ofKey(entry().key);
    }

    @Override
    public V value() {
      V stored = entry().value();
      if (!copies.areMade()) {
        return stored;
      }
      synchronized (this) {
        if (copy != null) {
          return copy;
        }
      }
      V made = copies.of(stored);
      synchronized (this) {
        copy = copy == null ? made : copy;
        return copy;
      }
    }

    @Override
    public Duration timeToLive() {
      return Duration.ofNanos(deadlines.timeToLive(entry()));
    }

    @Override
    public boolean isExpired() {
      return !deadlines.isLive(entry());
    }

    @Override
    public boolean remove() {
      if (entry().isRetired()) {
        return false;
      }
      try (LocalSlot<K, V> slot = store.claim(entry.key)) {
        if (!slot.holds(entry)) {
          return false;
        }
        writes.apply(slot, entry.key, null);
        return true;
      } finally {
        Reference.reachabilityFence(this);
      }
    }

    @Override
    public void close() {
      if (CLOSED.compareAndSet(this, false, true)) {
        try {
          if (watch != null) {
            watch.cancel();
          }
        } finally {
          Reference.reachabilityFence(this);
        }
        end(entry);
      }
    }

    private Entry<K, V> entry() {
      if (closed) {
        throw new IllegalStateException(Log.about(lifetime.name, "the lease is closed"));
      }
      return entry;
    }
  }
}
