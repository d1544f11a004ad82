package dev.holdfast.redis.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.core.Core;
import dev.holdfast.core.Sizing;
import dev.holdfast.core.table.Keys;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.near.Cores;
import dev.holdfast.redis.client.Caller;
import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.Redis;
import dev.holdfast.redis.client.Request;
import dev.holdfast.redis.client.UnavailableException;
import dev.holdfast.redis.format.Format;
import dev.holdfast.redis.format.UnreadableException;
import dev.holdfast.runtime.Log;
import dev.holdfast.store.Slot;
import dev.holdfast.store.Store;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Redis as the provider's write path sees it.
 *
 * <p>To claim a key is to claim it among this node's threads, and then to lock it in Redis. So at
 * most one thread of each node polls for a lock, and a thread that waits for itself fails at once,
 * as it does in a local cache.
 */
final class RedisStore<K, V> implements Store<K, V> {
  private static final byte[] NO_BYTES = {};

  final Format<K, V> format;
  final Entries entries;
  final NearCopies<K, V> near;
  final Locks locks;
  final Events<K, V> events;

  /** Claims on names, and on the loads that this node leads. */
  final Core<Object, Object> claims;

  final Sweeps sweeps;
  final Debts debts;
  final Bypass bypass;
  final boolean writesThrough;

  private final Parts<K, V> parts;
  private final AtomicBoolean warnedOfReleases = new AtomicBoolean();
  private final AtomicBoolean warnedOfTracking = new AtomicBoolean();

  RedisStore(Parts<K, V> parts, Caller caller, Redis redis, Format<K, V> format) {
    this.parts = parts;
    this.format = format;
    this.writesThrough = parts.configuration.isWriteThrough();
    this.entries = new Entries(caller, redis, format.names, parts.expiry.maxAge(), this::payBefore);
    this.near = new NearCopies<>(parts, entries, format::nameOf);
    this.claims = Cores.forClaims(parts, new Keys<>(Sizing.defaultSegments(0), null, null));
    Watches watches = new Watches(entries);
    this.sweeps = new Sweeps(entries, watches);
    this.events = new Events<>(parts, format, entries, near, claims, watches, this::beat);
    this.locks = new Locks(entries);
    this.debts = new Debts(entries, near, this::bodyAfterInvalidation, sweeps::clear);
    this.bypass = new Bypass(parts, entries, debts);
  }

  void start() {
    events.start();
    beat();
  }

  private void beat() {
    debts.payInBackground();
    near.hotKeys.report();
    if (parts.configuration.isNearCache()
        && entries.redis.refusesTracking()
        && warnedOfTracking.compareAndSet(false, true)) {
      Log.warn(
          parts.name,
          "Redis does not allow CLIENT TRACKING and CLIENT CACHING, so there is no near cache; allow them, or set near-cache=false",
          null);
    }
  }

  private void payBefore(Name name) {
    debts.payBefore(name);
  }

  private byte[] bodyAfterInvalidation(Name name) {
    K table =
        parts.holdsHibernateTimestamps() && format.spellsOutKey(name)
            ? format.key(name, NO_BYTES)
            : null;
    V now = table == null ? null : asValue(Timestamps.now());
    return table == null || now == null ? NO_BYTES : format.body(table, now);
  }

  /** Returns null if the cache takes no such value. */
  @Nullable V asValue(Object value) {
    Class<V> type = parts.configuration.getValueType();
    return type.isInstance(value) ? type.cast(value) : null;
  }

  @Override
  public Slot<K, V> open(K key) {
    bypass.awaitRecovery();
    return new OptimisticSlot<>(this, format.nameOf(key));
  }

  @Override
  public Slot<K, V> claim(K key) {
    bypass.awaitRecovery();
    return requireNonNull(lock(format.nameOf(key), /* wait= */ true));
  }

  @Override
  public @Nullable LockedSlot<K, V> tryClaim(K key) {
    return lock(format.nameOf(key), /* wait= */ false);
  }

  /**
   * Claims the key among this node's threads. Returns null if that would take a wait not allowed.
   */
  @Nullable Slot<Object, Object> claimHere(Name name, boolean wait) {
    return wait ? claims.store.claim(name) : claims.store.tryClaim(name);
  }

  @Nullable LockedSlot<K, V> lock(Name name, boolean wait) {
    Slot<Object, Object> claim = claimHere(name, wait);
    return claim == null ? null : lock(name, claim, wait);
  }

  /**
   * Takes over the claim, and adds the lock. Returns null if that would take a wait not allowed.
   */
  @Nullable LockedSlot<K, V> lock(Name name, Slot<Object, Object> claim, boolean wait) {
    String token = entries.newToken();
    Request request = entries.lock(name, token, parts.readThrough() != null);
    Answer answer;
    try {
      answer =
          wait
              ? locks.whenFree(name, () -> entries.run(name, request))
              : entries.run(name, request);
    } catch (RuntimeException | Error e) {
      claim.close();
      if (!(e instanceof UnavailableException unavailable)
          || unavailable.reason == UnavailableException.Reason.UNANSWERED) {
        debts.unlock(name, token);
      }
      throw e;
    }
    if (answer.status() == Answer.Status.BUSY) {
      claim.close();
      return null;
    }
    LockedSlot<K, V> slot = new LockedSlot<>(this, name, claim, token, answer);
    events.deliverEarlier(name);
    return slot;
  }

  /**
   * Redis's own notice comes after the reply, too late for a thread that reads its write at once.
   */
  Answer write(Name name, Request request) {
    try {
      return entries.run(name, request);
    } finally {
      near.invalidate(name);
    }
  }

  /** Writes without a lock, as soon as nobody has one. */
  Answer writeWhenFree(Name name, Request request) {
    return locks.whenFree(
        name,
        () -> {
          Answer answer = write(name, request);
          if (answer.status() == Answer.Status.BUSY) {
            claims.awaitKey(name); // Fails if the holder is this very thread.
          }
          return answer;
        });
  }

  /** Removes an entry that cannot be decoded, and so cannot be shown to a listener. */
  void dropUnreadable(K key, UnreadableException cause) {
    Name name = format.nameOf(key);
    writeWhenFree(name, entries.remove(name, "", Guard.ANY));
    Log.warn(parts.name, "an entry that cannot be read was removed without an event", cause);
  }

  @Override
  public Iterator<K> keys() {
    return Walk.over(entries, this::keysOf);
  }

  /**
   * An entry whose key is outdated goes: nobody could say whether the caller means to remove it.
   */
  private List<K> keysOf(List<Name> names) {
    List<K> keys = new ArrayList<>();
    List<Name> outdated = new ArrayList<>();
    BiConsumer<Name, byte[]> sort =
        (name, stored) -> {
          K key = format.key(name, stored);
          if (key == null) {
            outdated.add(name);
          } else {
            keys.add(key);
          }
        };
    names.stream().filter(format::spellsOutKey).forEach(name -> sort.accept(name, NO_BYTES));
    entries.pipeline(
        names.stream().filter(name -> !format.spellsOutKey(name)).toList(),
        Request::get,
        (name, call) -> {
          if (call.reply() instanceof byte[] stored) {
            sort.accept(name, stored);
          }
        });
    debts.invalidate(outdated);
    return keys;
  }

  /** Overtakes them all: a marker does not hold its key, and not storing a load is always safe. */
  @Override
  public void overtakeLoads(Predicate<? super K> test) {
    sweeps.overtakeLoads(entries.caller);
  }

  @Override
  public void expectReleases() {
    if (warnedOfReleases.compareAndSet(false, true)) {
      Log.warn(
          parts.name,
          "its entries live in Redis, so removedFromCache is never called; set redis=none if it must be",
          null);
    }
  }

  @Override
  public void clear() {
    try {
      sweeps.clear(entries.caller);
    } finally {
      near.invalidateAll();
    }
  }

  void close() {
    debts.close();
    events.close();
    locks.close();
    claims.close();
    near.cache.close();
  }
}
