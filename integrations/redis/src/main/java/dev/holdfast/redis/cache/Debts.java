package dev.holdfast.redis.cache;

import dev.holdfast.redis.client.Call;
import dev.holdfast.redis.client.Caller;
import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.Redis;
import dev.holdfast.redis.client.UnavailableException;
import dev.holdfast.runtime.Log;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * The invalidations that this node owes Redis, since the source of a key has changed and its entry
 * could not. They are paid before the cache next asks Redis anything, and otherwise at a heartbeat.
 *
 * <p>An invalidation waits for no lock. But the holder of one may be about to store what it has
 * made of the old value, so the key is invalidated again until it has been found free.
 */
final class Debts {
  /** Beyond this many keys, the whole cache is owed instead. */
  static final int LIMIT = 10_000;

  private final Entries entries;
  private final Redis redis;

  /** It waits for no server: what cannot be paid now stays owed. */
  private final Caller caller;

  private final NearCopies<?, ?> near;
  private final Function<Name, byte[]> replacement;
  private final Consumer<Caller> clear;

  /** Each debt is a new object, so that a payment cancels only what was owed before it. */
  private final Map<Name, Object> owed = new ConcurrentHashMap<>();

  private final AtomicReference<@Nullable Object> clearOwed = new AtomicReference<>();
  private final Set<Name> foundLocked = ConcurrentHashMap.newKeySet();

  /** The locks that this node may still have and does not want, by token. */
  private final Map<String, Name> strayLocks = new ConcurrentHashMap<>();

  private final ReentrantLock paying = new ReentrantLock();
  private final AtomicBoolean payingInBackground = new AtomicBoolean();

  /** Takes what gives the body to leave in an entry's place, which is empty for none. */
  Debts(
      Entries entries,
      NearCopies<?, ?> near,
      Function<Name, byte[]> replacement,
      Consumer<Caller> clear) {
    this.entries = entries;
    this.redis = entries.redis;
    this.caller = new Caller(entries.caller.cacheName(), /* patient= */ false);
    this.near = near;
    this.replacement = replacement;
    this.clear = clear;
  }

  /** Sees to it that the entries are not served again, now if Redis allows. It does not throw. */
  void invalidate(List<Name> names) {
    Set<Name> unpaid = new HashSet<>(names);
    try {
      forget(names.stream().filter(redis::reaches).toList(), unpaid::remove);
    } catch (CacheException e) {
      // The rest is owed.
    } finally {
      unpaid.forEach(this::owe);
      names.forEach(near::invalidate);
    }
  }

  private synchronized void owe(Name name) {
    if (owed.size() >= LIMIT && !owed.containsKey(name)) {
      oweClear();
    } else {
      owed.put(name, new Object());
    }
  }

  synchronized void oweClear() {
    clearOwed.set(new Object());
    owed.clear();
    near.invalidateAll();
  }

  boolean areOwed() {
    return !owed.isEmpty() || owesClear();
  }

  boolean owesClear() {
    return clearOwed.get() != null;
  }

  /** Gives up a lock, now if Redis allows. It does not throw. */
  void unlock(Name name, String token) {
    boolean mayLinger = true;
    try {
      if (redis.reaches(name)) {
        redis.send(caller, entries.unlock(name, token)).reply();
        mayLinger = false;
      }
    } catch (CacheException | IllegalStateException e) {
      // If Redis forbids it, no later try would fare better.
      mayLinger = e instanceof UnavailableException || Thread.currentThread().isInterrupted();
    }
    if (!mayLinger) {
      strayLocks.remove(token);
    } else if (strayLocks.put(token, name) == null) {
      redis.lookAround();
    }
  }

  /** Pays all that can be paid; throws if the key's entry may be stale all the same. */
  void payBefore(Name name) {
    if ((areOwed() || !strayLocks.isEmpty()) && redis.isUp()) {
      payAll();
    }
    // In this order, since keys are struck off only once a clear is owed in their place.
    if (owed.containsKey(name) || foundLocked.contains(name) || owesClear()) {
      pay(List.of(name));
    }
  }

  void payInBackground() {
    if ((areOwed() || !foundLocked.isEmpty() || !strayLocks.isEmpty())
        && payingInBackground.compareAndSet(false, true)) {
      redis.inBackground(
          () -> {
            try {
              tryToPay();
            } finally {
              payingInBackground.set(false);
            }
          });
    }
  }

  private void tryToPay() {
    try {
      payAll();
      pay(foundLocked.stream().filter(redis::reaches).toList());
    } catch (CacheException | IllegalStateException e) {
      // The next heartbeat tries again.
    }
  }

  private void payAll() {
    paying.lock();
    try {
      strayLocks.forEach(
          (token, name) -> {
            if (redis.reaches(name)) {
              unlock(name, token);
            }
          });
      boolean up = redis.isUp();
      Object debt = clearOwed.get();
      if (debt != null && up) {
        clear.accept(caller);
        clearOwed.compareAndSet(debt, null);
      }
      pay(owed.keySet().stream().filter(name -> up || redis.reaches(name)).toList());
    } finally {
      paying.unlock();
    }
  }

  private void pay(List<Name> names) {
    Map<Name, @Nullable Object> debts = new HashMap<>();
    names.forEach(name -> debts.put(name, owed.get(name)));
    forget(names, name -> owed.remove(name, debts.get(name)));
  }

  private void forget(List<Name> names, Consumer<Name> done) {
    Pipeline.run(
        names,
        name -> redis.send(caller, entries.forget(name, replacement.apply(name))),
        (Name name, Call call) -> {
          if (new Answer(call).status() == Answer.Status.BUSY) {
            foundLocked.add(name);
          } else {
            foundLocked.remove(name);
          }
          done.accept(name);
        });
  }

  /** Pays what it can, and tells of the rest. */
  void close() {
    tryToPay();
    if (areOwed() || !foundLocked.isEmpty()) {
      Log.warn(
          caller.cacheName(),
          "it closed before Redis could be told that %s changed, so other nodes may serve old values; clear the cache once Redis is back"
              .formatted(
                  owesClear() ? "its entries" : owed.size() + foundLocked.size() + " of its keys"),
          null);
    }
  }
}
