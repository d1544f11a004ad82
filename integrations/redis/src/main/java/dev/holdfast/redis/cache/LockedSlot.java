package dev.holdfast.redis.cache;

import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.Request;
import dev.holdfast.redis.client.UnavailableException;
import dev.holdfast.redis.client.UnavailableException.Reason;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
import java.util.List;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Holds the key's claim on this node and its lock in Redis. The commit gives up the lock, and the
 * claim stays until the slot closes: it is what holds back other nodes' later events while this
 * write's own are delivered.
 */
final class LockedSlot<K, V> extends RedisSlot<K, V> {
  private final Slot<Object, Object> claim;
  private final String token;
  private final Answer locked;

  /** What a loaded value must still find in Redis to be stored. */
  private Guard loadGuard;

  /** Whether a loaded value may be left unstored in silence. */
  private boolean loadIsOptional = true;

  private boolean mayBypass;
  private boolean bypassed;

  /** The body of the one draft that this slot will store, if a writer had to wait for it. */
  private byte @Nullable [] prepared;

  private boolean holdsLock = true;
  private boolean closed;

  LockedSlot(
      RedisStore<K, V> store, Name name, Slot<Object, Object> claim, String token, Answer locked) {
    super(store, name, locked.stored());
    this.claim = claim;
    this.token = token;
    this.locked = locked;
    this.loadGuard = Guard.ofLoad(locked);
    store.locks.keepAlive(token, name);
  }

  /** Makes this the slot of a load that began before the lock was taken. */
  void continueLoad(Guard guard, boolean optional) {
    loadGuard = guard;
    loadIsOptional = optional;
  }

  /** Lets a commit that Redis does not take count as done, once the entry is invalidated. */
  LockedSlot<K, V> mayBypass() {
    mayBypass = true;
    return this;
  }

  @Override
  public boolean wasBypassed() {
    return bypassed;
  }

  @Override
  public void prepare(Draft<K, V> draft) {
    prepared = store.format.body(draft.key(), draft.value());
  }

  @Override
  public boolean store(Draft<K, V> draft, long ttl) {
    byte[] body = prepared != null ? prepared : store.format.body(draft.key(), draft.value());
    Guard guard = draft.loaded() ? loadGuard : Guard.ANY;
    // An entry that has expired or been cleared under the lock has taken its deadline with it.
    long ttlIfAbsent = ttl == UNCHANGED ? locked.timeLeft(System.nanoTime()) : ttl;
    Request request =
        store.entries.store(name, token, guard, body, ttlIfAbsent, ttl, draft.hasOwnTtl());
    return draft.loaded() ? commitLoad(request) : commitChange(request);
  }

  @Override
  public boolean remove() {
    return commitChange(store.entries.remove(name, token, Guard.ANY));
  }

  private boolean commitLoad(Request request) {
    try {
      return commit(request);
    } catch (UnavailableException e) {
      store.entries.endLoad(name, loadGuard);
      if (!loadIsOptional) {
        throw e;
      } else if (e.reason != Reason.FULL && e.reason != Reason.LOCK_LOST) {
        store.bypass.excuse(e);
      }
      return false;
    }
  }

  /** A writer has changed the source by now, so whatever happens, the old value has to go. */
  private boolean commitChange(Request request) {
    try {
      return commit(request);
    } catch (CacheException e) {
      if (mayBypass || store.writesThrough) {
        store.bypass.invalidate(List.of(name));
      }
      if (!mayBypass || !(e instanceof UnavailableException unavailable)) {
        throw e;
      }
      store.bypass.excuse(unavailable);
      bypassed = true;
      return true;
    }
  }

  /** A lost lock throws, since a refusal would have the writer or processor run a second time. */
  private boolean commit(Request request) {
    holdsLock = false;
    Answer.Status status;
    try {
      status = store.write(name, request).status();
    } catch (RuntimeException e) {
      store.debts.unlock(name, token);
      throw e;
    }
    if (status == Answer.Status.LOCK_LOST) {
      throw store.locks.lost(name);
    }
    return status == Answer.Status.DONE;
  }

  @Override
  public void close() {
    if (closed) {
      return;
    }
    closed = true;
    try (claim) {
      store.locks.letLapse(token);
      if (holdsLock) {
        store.debts.unlock(name, token);
      }
    }
  }
}
