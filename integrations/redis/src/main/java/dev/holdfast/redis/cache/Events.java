package dev.holdfast.redis.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.core.Core;
import dev.holdfast.jcache.Parts;
import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.Observer;
import dev.holdfast.redis.format.Change;
import dev.holdfast.redis.format.Format;
import dev.holdfast.runtime.Log;
import dev.holdfast.store.Slot;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;

/**
 * What a cache hears from Redis: invalidations for its near cache, and other nodes' changes for its
 * listeners.
 *
 * <p>This node's own writes are announced by the provider's write path, on the writing thread, so
 * the two sources must be merged in order. Both deliver only under the key's claim. A writer that
 * has the lock waits for the messages published until then, and delivers its key's first. Later
 * ones wait for its claim.
 */
final class Events<K, V> implements Observer {
  /** Other nodes cannot be slowed down, so beyond this many bytes of backlog events are dropped. */
  private static final long MAX_BACKLOG = 64L << 20;

  /** What a queued event costs beside its message, roughly. */
  private static final int OVERHEAD = 256;

  private final Parts<K, V> parts;
  private final Format<K, V> format;
  private final Entries entries;
  private final NearCopies<K, V> near;
  private final Core<Object, Object> claims;
  private final Watches watches;
  private final Runnable onBeat;

  /** A list changes only inside compute, and belongs to whoever removes it. */
  private final Map<Name, List<Change>> queued = new ConcurrentHashMap<>();

  /** The cost of the events that some listener, asynchronous or not, has yet to finish with. */
  private final AtomicLong backlog = new AtomicLong();

  private final AtomicLong dropped = new AtomicLong();

  /** Guards the channels and the flag. */
  private final ReentrantLock subscribing = new ReentrantLock();

  private final Set<String> channels = new HashSet<>();
  private boolean closed;

  Events(
      Parts<K, V> parts,
      Format<K, V> format,
      Entries entries,
      NearCopies<K, V> near,
      Core<Object, Object> claims,
      Watches watches,
      Runnable onBeat) {
    this.parts = parts;
    this.format = format;
    this.entries = entries;
    this.near = near;
    this.claims = claims;
    this.watches = watches;
    this.onBeat = onBeat;
  }

  void start() {
    entries.redis.observe(format.names.space(), this);
    followListeners();
  }

  /** Subscribes to what the listeners now need, and to nothing else. */
  void followListeners() {
    subscribing.lock();
    try {
      boolean expiries = !closed && parts.listeners.hearsExpiry();
      follow(format.names.changesChannel(), !closed && parts.listeners.hearsEvents());
      follow(format.names.expiriesChannel(), expiries);
      entries.expiries.setPolling(expiries);
    } finally {
      subscribing.unlock();
    }
  }

  private void follow(String channel, boolean wanted) {
    if (wanted && !channels.contains(channel)) {
      entries.redis.subscribe(entries.caller, channel);
      channels.add(channel);
    } else if (!wanted && channels.remove(channel)) {
      entries.redis.unsubscribe(channel);
    }
  }

  @Override
  public void invalidated(Name key) {
    near.invalidate(key);
  }

  @Override
  public void invalidatedAll() {
    near.invalidateAll();
  }

  @Override
  public void beat() {
    onBeat.run();
  }

  @Override
  public void message(byte[] message) {
    Change change = Change.parse(message);
    if (change != null && change.after != null) {
      watches.written(change.name);
    }
    if (change == null || change.origin.equals(entries.origin) || !parts.listeners.hearsEvents()) {
      return;
    }
    near.invalidate(change.name); // A listener that reads the key must not find the old value.
    if (backlog.get() > MAX_BACKLOG) {
      dropped.incrementAndGet();
      return;
    }
    backlog.addAndGet(change.size + OVERHEAD);
    List<Change> fresh = new ArrayList<>(1);
    List<Change> joined =
        queued.compute(
            change.name,
            (name, earlier) -> {
              List<Change> list = earlier == null ? fresh : earlier;
              list.add(change);
              return list;
            });
    if (joined == fresh) {
      parts.listeners.announceLater(() -> claimAndDeliver(change.name));
    }
  }

  private void claimAndDeliver(Name name) {
    if (!queued.containsKey(name)) {
      return; // A writer has delivered them.
    }
    Slot<Object, Object> claim;
    try {
      claim = claims.store.claim(name);
    } catch (IllegalStateException closed) {
      return;
    }
    try (claim) {
      deliverQueued(name);
    }
  }

  /** Delivers what other nodes did to a key before this one had its lock. It does not throw. */
  void deliverEarlier(Name name) {
    if (parts.listeners.hearsEvents()) {
      entries.redis.catchUp(name);
    }
    deliverQueued(name);
  }

  /** Delivers the key's queued events, under its claim. It does not throw. */
  private void deliverQueued(Name name) {
    List<Change> changes = queued.remove(name);
    if (changes == null) {
      return;
    }
    for (Change change : changes) {
      int cost = change.size + OVERHEAD;
      K key = null;
      try {
        key = format.key(name, requireNonNull(change.after != null ? change.after : change.before));
        if (key != null) {
          deliver(key, change);
        }
      } catch (Throwable e) { // Whoever delivers did not make the change.
        Log.warn(parts.name, "an event from another node could not be delivered", e);
      }
      if (key == null) {
        settle(cost);
      } else {
        parts.listeners.afterDelivery(key, () -> settle(cost));
      }
    }
  }

  /** An outdated value counts as none, as it does for a read. */
  private void deliver(K key, Change change) {
    V before = change.before == null ? null : format.value(change.name, change.before);
    V after = change.after == null ? null : format.value(change.name, change.after);
    if (change.isExpiry && before != null) {
      parts.listeners.expiredElsewhere(key, before);
    } else if (before != null || after != null) {
      parts.listeners.changedElsewhere(key, before, after);
    }
  }

  private void settle(int cost) {
    long missed = backlog.addAndGet(-cost) < MAX_BACKLOG / 2 ? dropped.getAndSet(0) : 0;
    if (missed > 0) {
      Log.warn(
          parts.name,
          "its listeners fell behind, and missed "
              + missed
              + " events from other nodes; make them faster",
          null);
    }
  }

  void close() {
    entries.redis.ignore(format.names.space(), this);
    subscribing.lock();
    try {
      closed = true;
      followListeners();
    } finally {
      subscribing.unlock();
    }
  }
}
