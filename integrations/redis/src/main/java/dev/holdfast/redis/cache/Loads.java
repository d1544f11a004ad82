package dev.holdfast.redis.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.jcache.Drafts;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.Writes;
import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.UnavailableException;
import dev.holdfast.store.Slot;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.cache.CacheException;
import javax.cache.event.CacheEntryListenerException;
import org.jspecify.annotations.Nullable;

/**
 * The one load path, for one key or many. A load holds no lock while it runs. It leaves a marker in
 * Redis, which any write or clear on any node deletes, and its value is stored only if the marker
 * is still there. Callers on one node share a load; callers on different nodes each run their own.
 *
 * <p>A caller runs all the loads that it leads before it waits for any other, so overlapping bulk
 * calls do not deadlock.
 */
final class Loads<K, V> {
  /** Gives the values of the keys, which are copies; those that have none may be left out. */
  interface Source<K, V> {
    @Nullable Map<K, V> load(List<K> keys);
  }

  private final Parts<K, V> parts;
  private final Drafts<K, V> drafts;
  private final Writes<K, V> writes;
  private final RedisStore<K, V> store;
  private final Entries entries;
  private final Flights<V> flights;

  /** Why keys are loaded. */
  enum Purpose {
    /** The caller wants the values, and leaves one unstored rather than wait for its key. */
    READ,
    /** The caller wants absent keys stored. */
    FILL,
    /** The caller wants every key stored. */
    REPLACE
  }

  private record Wanted<K>(K key, Name name) {}

  private record Joined<K, V>(K key, Name name, Flights.Flight<V> flight) {}

  Loads(Parts<K, V> parts, Drafts<K, V> drafts, Writes<K, V> writes, RedisStore<K, V> store) {
    this.parts = parts;
    this.drafts = drafts;
    this.writes = writes;
    this.store = store;
    this.entries = store.entries;
    this.flights = new Flights<>(parts.lifetime, store.claims);
  }

  @Nullable V load(K key, Function<? super K, ? extends @Nullable V> function) {
    Source<K, V> source =
        keys -> {
          V value = function.apply(keys.get(0));
          return value == null ? null : Map.of(key, value);
        };
    return loadAll(List.of(key), source, Purpose.READ).get(key);
  }

  /** Returns the values of the keys that have one, whoever loaded or wrote it. */
  Map<K, V> loadAll(List<K> keys, Source<K, V> source, Purpose purpose) {
    List<Wanted<K>> wanted =
        keys.stream().map(key -> new Wanted<>(key, store.format.nameOf(key))).toList();
    Map<K, V> results = new LinkedHashMap<>();
    wanted.forEach(each -> flights.enter(each.name));
    try {
      List<Wanted<K>> pending = wanted;
      while (!pending.isEmpty()) {
        pending = collect(joinAndLead(pending, source, purpose, results), results);
      }
      return results;
    } finally {
      wanted.forEach(each -> flights.leave(each.name));
    }
  }

  /** Waits for the loads, and returns the keys to try again since their loader was interrupted. */
  private List<Wanted<K>> collect(List<Joined<K, V>> all, Map<K, V> results) {
    List<Wanted<K>> again = new ArrayList<>();
    for (Joined<K, V> joined : all) {
      Flights.Flight<V> flight = joined.flight;
      flights.await(flight);
      if (flight.wasInterruptedElsewhere()) {
        again.add(new Wanted<>(joined.key, joined.name));
      } else if (flight.failure != null) {
        throw parts.loaderCalls.failure(flight.failure);
      } else if (flight.value != null) {
        results.put(joined.key, parts.copies.of(flight.value));
      }
    }
    return again;
  }

  private List<Joined<K, V>> joinAndLead(
      List<Wanted<K>> wanted, Source<K, V> source, Purpose purpose, Map<K, V> present) {
    long arrivedAt = System.nanoTime();

    Map<Wanted<K>, Guard> guards = new LinkedHashMap<>();
    Entries.Present first =
        purpose == Purpose.REPLACE ? Entries.Present.REPLACE : Entries.Present.RETURN;
    List<Wanted<K>> outdated = begin(wanted, first, guards, present);
    begin(outdated, Entries.Present.IGNORE, guards, present);
    List<Joined<K, V>> all = new ArrayList<>();
    List<Joined<K, V>> led = new ArrayList<>();
    try {
      guards.forEach(
          (each, guard) -> {
            Flights.Share<V> share = flights.join(each.name, guard, arrivedAt);
            Joined<K, V> joined = new Joined<>(each.key, each.name, share.flight());
            all.add(joined);
            if (share.leads()) {
              led.add(joined);
            }
          });
      if (!led.isEmpty()) {
        answer(led, source);
        storeAll(led, purpose);
      }
    } finally {
      led.forEach(joined -> joined.flight.end());
    }
    return all;
  }

  /** Gives each key a guard or finds its value, and returns those whose entry is outdated. */
  private List<Wanted<K>> begin(
      List<Wanted<K>> wanted,
      Entries.Present ifPresent,
      Map<Wanted<K>, Guard> guards,
      Map<K, V> present) {
    List<Wanted<K>> outdated = new ArrayList<>();
    List<Wanted<K>> bypassed =
        store.bypass.pipeline(
            wanted,
            each -> entries.beginLoad(each.name, ifPresent),
            (each, call) -> {
              Answer answer = entries.await(each.name, call);
              byte[] stored = answer.stored();
              V value = stored == null ? null : store.format.value(each.name, stored);
              if (value != null) {
                present.put(each.key, value);
              } else if (stored != null) {
                outdated.add(each);
              } else {
                guards.put(each, Guard.ofLoad(answer));
              }
            });
    if (ifPresent == Entries.Present.REPLACE) {
      store.bypass.invalidate(bypassed.stream().map(Wanted::name).toList());
    }
    bypassed.forEach(each -> guards.put(each, store.bypass.guardOfLoad()));
    return outdated;
  }

  /** The source's keys are matched as the cache matches keys. */
  private void answer(List<Joined<K, V>> led, Source<K, V> source) {
    try {
      List<K> keys = led.stream().map(joined -> drafts.keyToStore(joined.key)).toList();
      Map<Object, V> byKey =
          parts.keys.boxAll(parts.loaderCalls.call(() -> source.load(new ArrayList<>(keys))));
      for (Joined<K, V> joined : led) {
        V value = byKey.get(parts.keys.box(joined.key));
        joined.flight.answer(value == null ? null : drafts.valueToStore(value), null);
      }
    } catch (Throwable e) {
      led.forEach(joined -> joined.flight.answer(null, e));
    }
  }

  /**
   * Keys that are busy come last, when nobody waits for this caller any more. A read skips them,
   * and leaves the marker, which a load by the holder may share.
   */
  private void storeAll(List<Joined<K, V>> led, Purpose purpose) {
    List<CacheEntryListenerException> failures = new ArrayList<>();
    List<Joined<K, V>> busy = new ArrayList<>();
    for (Joined<K, V> joined : led) {
      if (joined.flight.value == null || joined.flight.guard.isBypassed()) {
        entries.endLoad(joined.name, joined.flight.guard);
      } else if (!commit(joined, purpose, () -> store.tryClaim(joined.key), failures)
          && purpose != Purpose.READ) {
        busy.add(joined);
      }
      joined.flight.end();
    }
    for (Joined<K, V> joined : busy) {
      commit(joined, purpose, () -> claimUnlessDeadlocked(joined.name), failures);
    }
    if (!failures.isEmpty()) {
      throw failures.get(0);
    }
  }

  /** A listener or processor may read its own key, and leaving a value unstored is always safe. */
  private @Nullable LockedSlot<K, V> claimUnlessDeadlocked(Name name) {
    Slot<Object, Object> claim;
    try {
      claim = store.claims.store.claim(name);
    } catch (CacheException ownKeyOrCycle) {
      return null;
    }
    return store.lock(name, claim, /* wait= */ true);
  }

  /** Returns false if the key is busy. */
  private boolean commit(
      Joined<K, V> joined,
      Purpose purpose,
      Supplier<@Nullable LockedSlot<K, V>> lock,
      List<CacheEntryListenerException> failures) {
    try (LockedSlot<K, V> slot = lock.get()) {
      if (slot == null) {
        return false;
      }
      slot.continueLoad(joined.flight.guard, purpose == Purpose.READ);
      K key = drafts.keyToStore(joined.key);
      writes.apply(slot, key, drafts.weighed(key, requireNonNull(joined.flight.value), null, true));
    } catch (CacheEntryListenerException e) {
      failures.add(e);
    } catch (UnavailableException e) {
      store.bypass.excuse(e);
      if (purpose == Purpose.REPLACE) {
        store.bypass.invalidate(List.of(joined.name));
      }
    }
    return true;
  }
}
