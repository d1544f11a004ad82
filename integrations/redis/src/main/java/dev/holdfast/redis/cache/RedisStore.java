package dev.holdfast.redis.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.core.Core;
import dev.holdfast.jcache.Parts;
import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.Redis;
import dev.holdfast.redis.client.Request;
import dev.holdfast.redis.format.Format;
import dev.holdfast.redis.format.Names;
import dev.holdfast.redis.format.UnreadableException;
import dev.holdfast.runtime.Log;
import dev.holdfast.store.Slot;
import dev.holdfast.store.Store;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Predicate;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Redis as the provider's write path sees it.
 *
 * <p>To claim a key is to claim it among this node's threads, and then to lock it in Redis. So at
 * most one thread of each node polls for a lock, and a thread that waits for itself fails at once,
 * as it does in a local cache.
 */
final class RedisStore<K, V> implements Store<K, V> {
  final Format<K, V> format;
  final Entries entries;
  final NearCache<K, V> near;
  final Locks locks;
  final Events<K, V> events;

  /** Claims on names, and on the loads that this node leads. */
  final Core<Object, Object> claims;

  private final Parts<K, V> parts;
  private final AtomicBoolean warnedOfReleases = new AtomicBoolean();

  RedisStore(Parts<K, V> parts, Redis redis, Format<K, V> format) {
    this.parts = parts;
    this.format = format;
    this.entries = new Entries(parts.name, redis, format.names, parts.expiry.maxAge());
    this.near = new NearCache<>(parts);
    this.claims = Cores.forClaims(parts);
    this.events = new Events<>(parts, format, entries, near, claims);
    this.locks = new Locks(entries);
  }

  @Override
  public Slot<K, V> open(K key) {
    return new OptimisticSlot<>(this, format.nameOf(key));
  }

  @Override
  public Slot<K, V> claim(K key) {
    Name name = format.nameOf(key);
    return requireNonNull(lock(name, claims.store.claim(name), /* wait= */ true));
  }

  @Override
  public @Nullable LockedSlot<K, V> tryClaim(K key) {
    Name name = format.nameOf(key);
    Slot<Object, Object> claim = claims.store.tryClaim(name);
    return claim == null ? null : lock(name, claim, /* wait= */ false);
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
      entries.tidy(entries.unlock(name, token));
      throw e;
    }
    if (answer.status() == Answer.Status.BUSY) {
      claim.close();
      return null;
    }
    LockedSlot<K, V> slot = new LockedSlot<>(this, name, claim, token, answer);
    events.deliverQueued(name);
    return slot;
  }

  /** It does not throw: a lock that cannot be given up expires, and the caller's outcome stands. */
  void unlock(Name name, String token) {
    Request request = entries.unlock(name, token);
    try {
      if (entries.redis.reaches(name)) {
        entries.run(name, request);
        return;
      }
    } catch (CacheException | IllegalStateException e) {
      // Interrupted, perhaps; a background thread may fare better.
    }
    entries.tidy(request);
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
    writeWhenFree(name, entries.remove(name, "", Entries.Guard.ANY));
    Log.warn(parts.name, "an entry that cannot be read was removed without an event", cause);
  }

  @Override
  public Iterator<K> keys() {
    return Walk.over(entries, this::keysOf);
  }

  private List<K> keysOf(List<Name> names) {
    List<K> keys = new ArrayList<>();
    List<Name> digests = new ArrayList<>();
    for (Name name : names) {
      K key = format.keyIn(name);
      if (key == null) {
        digests.add(name);
      } else {
        keys.add(key);
      }
    }
    entries.pipeline(
        digests,
        Request::get,
        (name, call) -> {
          if (call.reply() instanceof byte[] stored) {
            keys.add(format.key(name, stored));
          }
        });
    return keys;
  }

  /** Overtakes them all: a marker does not hold its key, and not storing a load is always safe. */
  @Override
  public void overtakeLoads(Predicate<? super K> test) {
    unlinkAll(entries.scan(Names.Kind.LOAD), Request::unlink);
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

  /** Loads go first, or one could store its old value where the scan has already been. */
  @Override
  public void clear() {
    try {
      overtakeLoads(key -> true);
      Names names = format.names;
      unlinkAll(
          entries.scan(Names.Kind.ENTRY, Names.Kind.SHADOW),
          name ->
              Request.unlink(
                  names.sibling(name, Names.Kind.ENTRY), names.sibling(name, Names.Kind.SHADOW)));
    } finally {
      near.invalidateAll();
    }
  }

  private void unlinkAll(Iterator<List<Name>> pages, Function<Name, Request> unlink) {
    pages.forEachRemaining(page -> entries.pipeline(page, unlink, (name, call) -> call.reply()));
  }

  void close() {
    events.close();
    locks.close();
    claims.close();
    near.close();
  }
}
