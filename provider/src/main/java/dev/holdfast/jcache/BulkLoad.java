package dev.holdfast.jcache;

import dev.holdfast.Fetched;
import dev.holdfast.core.Entry;
import dev.holdfast.core.Load;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import javax.cache.integration.CacheLoader;
import org.jspecify.annotations.Nullable;

/**
 * One {@code getAll} or {@code loadAll}. It begins a load for each key that has none, answers them
 * all from one call of the loader, and only then waits for other callers' loads. So overlapping
 * calls load each key once and never wait for each other in a cycle.
 */
final class BulkLoad<K, V> {
  private final Parts<K, V> parts;

  private final Loads<K, V> loads;
  private final CacheLoader<K, V> loader;

  BulkLoad(Parts<K, V> parts, Loads<K, V> loads, CacheLoader<K, V> loader) {
    this.parts = parts;

    this.loads = loads;
    this.loader = loader;
  }

  /** Loads keys that were just missed, and passes on the stored values of those that have one. */
  void getAll(List<K> keys, BiConsumer<K, V> results) {
    run(keys, false, results, true);
  }

  /** Loads the keys; a failure counts even where an old value could stand in. */
  void loadAll(List<K> keys, boolean replace) {
    run(keys, replace, (key, value) -> {}, false);
  }

  private void run(List<K> keys, boolean replace, BiConsumer<K, V> results, boolean staleWillDo) {
    List<K> pending = keys;
    while (!pending.isEmpty()) {
      List<K> declined = new ArrayList<>();
      for (Map.Entry<K, Load<K, V>> joined : joinAndLoad(pending, replace, declined)) {
        Load<K, V> load = joined.getValue();
        load.await();
        Throwable failure = load.failure();
        if (failure != null && !staleWillDo) {
          throw parts.loadFailure(failure);
        }
        pass(joined.getKey(), loads.resultOf(load, false), results);
      }
      pending = new ArrayList<>();
      for (K key : declined) {
        Entry<K, V> entry = loads.lookAgain(key, false);
        if (entry == null || replace) {
          pending.add(key);
        } else {
          pass(key, entry, results);
        }
      }
    }
  }

  private void pass(K key, @Nullable Entry<K, V> entry, BiConsumer<K, V> results) {
    if (entry != null) {
      results.accept(key, entry.value());
    }
  }

  private List<Map.Entry<K, Load<K, V>>> joinAndLoad(
      List<K> keys, boolean replace, List<K> declined) {
    List<Map.Entry<K, Load<K, V>>> joined = new ArrayList<>();
    List<Load<K, V>> led = new ArrayList<>();
    List<@Nullable V> values;
    try {
      for (K key : keys) {
        Load.Share<K, V> share = loads.join(key, false, replace);
        if (share == null) {
          declined.add(key);
        } else {
          joined.add(Map.entry(key, share.load()));
          if (share.leads()) {
            led.add(share.load());
          }
        }
      }
    } catch (Throwable e) {
      failAll(led, e);
      throw e;
    }
    try {
      values = led.isEmpty() ? List.of() : callLoader(led);
    } catch (Throwable e) {
      failAll(led, e);
      return joined;
    }
    answer(led, values);
    return joined;
  }

  private void failAll(List<Load<K, V>> led, Throwable cause) {
    for (Load<K, V> load : led) {
      loads.fail(load, cause);
    }
  }

  /** Returns each load's value or null. The loader's keys are matched as the cache matches keys. */
  private List<@Nullable V> callLoader(List<Load<K, V>> led) throws Exception {
    List<K> keys = new ArrayList<>();
    led.forEach(load -> keys.add(parts.copies.of(load.key())));
    Map<K, V> loaded = parts.timeLoad(() -> loader.loadAll(keys));
    Map<Object, V> byKey = new HashMap<>();
    if (loaded != null) {
      loaded.forEach(
          (key, value) -> {
            if (key != null && value != null) {
              byKey.put(parts.keys.box(key), value);
            }
          });
    }
    List<@Nullable V> values = new ArrayList<>();
    led.forEach(load -> values.add(byKey.get(parts.keys.box(load.key()))));
    return values;
  }

  /**
   * Answers the empty-handed loads first, since a listener may read their keys, and last those
   * whose key somebody has claimed, since they may have to wait.
   */
  private void answer(List<Load<K, V>> led, List<@Nullable V> values) {
    Batch batch = new Batch();
    List<Runnable> found = new ArrayList<>();
    List<Runnable> contested = new ArrayList<>();
    for (int i = 0; i < led.size(); i++) {
      Load<K, V> load = led.get(i);
      V value = values.get(i);
      Runnable answer = () -> loads.answer(load, value == null ? null : Fetched.of(value), batch);
      if (load.isKeyClaimed()) {
        contested.add(answer);
      } else if (value != null) {
        found.add(answer);
      } else {
        answer.run();
      }
    }
    batch.flush();
    for (Runnable answer : found) {
      answer.run();
      if (!parts.listeners.hearEvents()) {
        batch.flush(); // Claims pin their entries, so they are kept only for listeners' sake.
      }
    }
    contested.forEach(Runnable::run);
    batch.finish();
  }
}
