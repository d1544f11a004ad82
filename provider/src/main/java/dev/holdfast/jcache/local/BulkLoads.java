package dev.holdfast.jcache.local;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Fetched;
import dev.holdfast.core.Load;
import dev.holdfast.core.Seat;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.table.Keys;
import dev.holdfast.jcache.Batch;
import dev.holdfast.jcache.Copies;
import dev.holdfast.jcache.LoaderCalls;
import dev.holdfast.runtime.Nesting;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import javax.cache.integration.CacheLoader;
import org.jspecify.annotations.Nullable;

/**
 * The loads of {@code getAll} and {@code loadAll}. A round begins a load for each key that has
 * none, answers them all from one call of the loader, and only then waits for other callers' loads.
 * So overlapping calls load each key once and never wait for each other in a cycle. Keys that
 * another thread has claimed, or whose loader was interrupted, are left for a further round.
 */
final class BulkLoads<K, V> {
  private final Loads<K, V> loads;
  private final Answers<K, V> answers;
  private final Keys<K> keys;
  private final Copies copies;
  private final LoaderCalls calls;
  private final BooleanSupplier storingRunsUserCode;

  private record Seated<K, V>(K key, Seat<K, V> seat) {}

  BulkLoads(
      Loads<K, V> loads,
      Answers<K, V> answers,
      Keys<K> keys,
      Copies copies,
      LoaderCalls calls,
      BooleanSupplier storingRunsUserCode) {
    this.loads = loads;
    this.answers = answers;
    this.keys = keys;
    this.copies = copies;
    this.calls = calls;
    this.storingRunsUserCode = storingRunsUserCode;
  }

  /** Loads keys that were just missed, and passes on the stored values of those that have one. */
  void getAll(List<K> missed, CacheLoader<K, V> loader, BiConsumer<K, V> results) {
    run(
        missed,
        loader,
        Seat.Want.VALUE,
        /* mustStore= */ false,
        (key, load) -> {
          Entry<K, V> entry = loads.resultOf(load, Seat.Want.VALUE);
          if (entry != null) {
            results.accept(key, entry.value());
          }
        });
  }

  /** Returns once the entries are visible. A failure counts even if an old value stands in. */
  void loadAll(List<K> wanted, CacheLoader<K, V> loader, boolean replace) {
    run(
        wanted,
        loader,
        replace ? Seat.Want.RELOAD : Seat.Want.VALUE,
        /* mustStore= */ true,
        (key, first) -> {
          for (Load<K, V> load = first; load != null; load = load.successor()) {
            load.await();
            Throwable failure = load.failure();
            if (failure != null) {
              throw calls.failure(failure);
            }
          }
        });
  }

  private void run(
      List<K> all,
      CacheLoader<K, V> loader,
      Seat.Want want,
      boolean mustStore,
      BiConsumer<K, Load<K, V>> ended) {
    List<K> pending = all;
    for (boolean first = true; !pending.isEmpty(); first = false) {
      List<K> left = new ArrayList<>();
      Set<Load<K, V>> unstored = new HashSet<>();
      for (Seated<K, V> each : round(pending, loader, want, /* waits= */ !first, left, unstored)) {
        Load<K, V> load = each.seat.load();
        load.await();
        if (each.seat.mustRetry() || (mustStore && unstored.contains(load))) {
          left.add(each.key);
        } else {
          ended.accept(each.key, load);
        }
      }
      pending = left;
    }
  }

  /**
   * Takes seats, and answers the loads that this caller leads.
   *
   * @param waits whether to wait for the first key, which is safe as nobody waits for this caller
   */
  private List<Seated<K, V>> round(
      List<K> pending,
      CacheLoader<K, V> loader,
      Seat.Want want,
      boolean waits,
      List<K> left,
      Set<Load<K, V>> unstored) {
    List<Seated<K, V>> seated = new ArrayList<>();
    List<Load<K, V>> led = new ArrayList<>();
    loads.awaitRoom();
    Nesting.enter();
    try {
      for (K key : pending) {
        Seat<K, V> seat =
            waits && seated.isEmpty() ? loads.join(key, want) : loads.tryJoin(key, want);
        if (seat == null) {
          left.add(key);
        } else {
          seated.add(new Seated<>(key, seat));
          if (seat.leads()) {
            led.add(seat.load());
          }
        }
      }
      if (!led.isEmpty()) {
        lead(led, loader, unstored);
      }
      return seated;
    } catch (Throwable e) {
      failAll(led, e);
      throw e;
    } finally {
      Nesting.exit();
    }
  }

  private void lead(List<Load<K, V>> led, CacheLoader<K, V> loader, Set<Load<K, V>> unstored) {
    List<@Nullable V> values;
    try {
      values = callLoader(led, loader);
    } catch (Throwable e) {
      failAll(led, e);
      return;
    }
    Batch batch = new Batch();
    unstored.addAll(answer(led, values, batch));
    batch.finish();
  }

  /** Fails those that have not been answered. */
  private void failAll(List<Load<K, V>> led, Throwable cause) {
    for (Load<K, V> load : led) {
      answers.failHere(load, cause);
    }
  }

  /** Returns each load's value or null. The loader's keys are matched as the cache matches keys. */
  private List<@Nullable V> callLoader(List<Load<K, V>> led, CacheLoader<K, V> loader)
      throws Exception {
    List<K> asked = new ArrayList<>();
    led.forEach(load -> asked.add(copies.ofKey(load.key)));
    Map<Object, V> byKey = keys.boxAll(calls.call(() -> loader.loadAll(asked)));
    List<@Nullable V> values = new ArrayList<>();
    led.forEach(load -> values.add(byKey.get(keys.box(load.key))));
    return values;
  }

  /**
   * Answers the empty-handed loads first, since a listener may read their keys, and last those
   * whose key somebody has claimed. It waits for one such key at most, and with nothing else in
   * hand, since the key's holder may want any of the others; they are returned unstored.
   */
  private List<Load<K, V>> answer(List<Load<K, V>> led, List<@Nullable V> values, Batch batch) {
    Map<Load<K, V>, Answer> found = new LinkedHashMap<>();
    Map<Load<K, V>, Answer> contested = new LinkedHashMap<>();
    for (int i = 0; i < led.size(); i++) {
      V value = values.get(i);
      Answer answer = answers.of(led.get(i), value == null ? null : Fetched.of(value));
      if (value != null) {
        found.put(led.get(i), answer);
      } else if (!answer.addTo(batch, /* wait= */ false)) {
        contested.put(led.get(i), answer);
      }
    }
    batch.announce();
    found.forEach(
        (load, answer) -> {
          if (!answer.addTo(batch, /* wait= */ false)) {
            contested.put(load, answer);
          }
          if (!storingRunsUserCode.getAsBoolean()) {
            batch.flush(); // Claims pin their entries, but listeners and hooks may read any key.
          }
        });
    contested.values().removeIf(answer -> answer.addTo(batch, /* wait= */ false));
    List<Load<K, V>> unstored = contested.keySet().stream().skip(1).toList();
    for (Load<K, V> load : unstored) {
      load.forgo();
      requireNonNull(contested.remove(load)).addTo(batch, /* wait= */ false);
    }
    batch.announce();
    contested.values().forEach(answer -> answer.addTo(batch, /* wait= */ true));
    return unstored;
  }
}
