package dev.holdfast.jcache;

import dev.holdfast.Lease;
import dev.holdfast.core.Core;
import dev.holdfast.core.Counter;
import dev.holdfast.core.Counters;
import dev.holdfast.core.Entry;
import dev.holdfast.core.LocalSlot;
import dev.holdfast.core.Log;
import dev.holdfast.core.Watch;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Wraps pinned entries as leases, and watches a sample of them, or all, for leaks. */
final class Leases<K, V> {
  private static final int ONE_IN = 128;
  private static final VarHandle CLOSED;

  static {
    try {
      CLOSED = MethodHandles.lookup().findVarHandle(Leases.Open.class, "closed", boolean.class);
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }

  private final Parts<K, V> parts;
  private final Core<K, V> core;
  private final Writes<K, V> writes;
  private final Counters counters;
  private final boolean tracksAll;

  Leases(Parts<K, V> parts, Core<K, V> core, Writes<K, V> writes) {
    this.parts = parts;
    this.core = core;
    this.writes = writes;
    this.counters = parts.statistics.counters;
    this.tracksAll = parts.configuration.isTrackLeases();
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
    return core.watch(
        lease,
        () -> {
          Log.warn(
              parts.name,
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
    core.unpin(pinned);
  }

  private final class Open implements Lease<K, V> {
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
      return parts.copies.of(entry().key());
    }

    @Override
    public V value() {
      V stored = entry().value();
      if (!parts.configuration.isStoreByValue()) {
        return stored;
      }
      synchronized (this) {
        if (copy != null) {
          return copy;
        }
      }
      V made = parts.copies.of(stored);
      synchronized (this) {
        copy = copy == null ? made : copy;
        return copy;
      }
    }

    @Override
    public Duration timeToLive() {
      return Duration.ofNanos(core.timeToLive(entry()));
    }

    @Override
    public boolean isExpired() {
      return !core.isLive(entry());
    }

    @Override
    public boolean remove() {
      if (core.current(entry()) != entry) {
        return false;
      }
      try (LocalSlot<K, V> slot = core.claim(entry.key())) {
        if (!slot.holds(entry)) {
          return false;
        }
        writes.apply(slot, entry.key(), null);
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
        throw new IllegalStateException(Log.about(parts.name, "the lease is closed"));
      }
      return entry;
    }
  }
}
