package dev.holdfast.jcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
import dev.holdfast.store.Store;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.StreamSupport;
import javax.cache.event.CacheEntryListenerException;
import org.jspecify.annotations.Nullable;

/**
 * {@code putAll} and the bulk removals. Without a writer they are a series of single writes. With
 * one, the keys are claimed together around one call of it. Keys that another thread has claimed
 * are left for a further round, so no thread waits while holding a claim, and none deadlocks or
 * starves.
 */
final class BulkWrites<K, V> {
  private final Store<K, V> store;
  private final Writes<K, V> writes;

  /** A key's draft, or null to remove it. */
  private record Change<K, V>(K key, @Nullable Draft<K, V> draft) {}

  private record Claimed<K, V>(Change<K, V> change, Slot<K, V> slot) {}

  BulkWrites(Store<K, V> store, Writes<K, V> writes) {
    this.store = store;
    this.writes = writes;
  }

  void putAll(List<Draft<K, V>> drafts) {
    run(drafts.stream().map(draft -> new Change<>(draft.key(), draft)).iterator(), true);
  }

  void removeAll(Collection<? extends K> keys) {
    run(keys.stream().map(key -> new Change<K, V>(key, null)).iterator(), true);
  }

  /** Removes the matching entries, and returns their number. The writer hears of live ones only. */
  long removeIf(Predicate<? super K> test) {
    store.overtakeLoads(test);
    Iterable<K> keys = store::keys;
    return run(
        StreamSupport.stream(keys.spliterator(), false)
            .filter(test)
            .map(key -> new Change<K, V>(key, null))
            .iterator(),
        false);
  }

  /** Returns how many of the keys had a live entry. */
  private long run(Iterator<Change<K, V>> changes, boolean writesAbsentKeys) {
    WriteThrough<K, V> writer = writes.writer();
    if (writer == null) {
      return oneByOne(changes);
    }
    List<Change<K, V>> pending = new ArrayList<>();
    changes.forEachRemaining(pending::add);
    Batch batch = new Batch();
    long present = 0;
    try {
      while (!pending.isEmpty()) {
        present += round(pending, writer, writesAbsentKeys, batch);
      }
    } catch (Throwable e) {
      batch.failures.add(e);
    }
    batch.finish();
    return present;
  }

  private long oneByOne(Iterator<Change<K, V>> changes) {
    Failures failures = new Failures();
    long present = 0;
    while (changes.hasNext()) {
      Change<K, V> change = changes.next();
      try {
        present +=
            writes.change(change.key, Precondition.BLIND, null, change.draft) == null ? 0 : 1;
      } catch (CacheEntryListenerException | Error e) {
        failures.add(e);
      }
    }
    failures.throwFirst();
    return present;
  }

  /** Waits for the first pending key, takes every other that is free, and leaves the rest. */
  private long round(
      List<Change<K, V>> pending,
      WriteThrough<K, V> writer,
      boolean writesAbsentKeys,
      Batch batch) {
    List<Claimed<K, V>> claimed = new ArrayList<>();
    try {
      List<Change<K, V>> busy = new ArrayList<>();
      for (Change<K, V> change : pending) {
        Slot<K, V> slot = claimed.isEmpty() ? writes.claim(change.key) : store.tryClaim(change.key);
        if (slot == null) {
          busy.add(change);
        } else {
          claimed.add(new Claimed<>(change, slot));
        }
      }
      pending.clear();
      pending.addAll(busy);
      return commit(claimed, writer, writesAbsentKeys, batch);
    } finally {
      for (Claimed<K, V> each : claimed) {
        batch.add(each.slot, null);
      }
      batch.flush();
    }
  }

  private long commit(
      List<Claimed<K, V>> claimed,
      WriteThrough<K, V> writer,
      boolean writesAbsentKeys,
      Batch batch) {
    List<Claimed<K, V>> forWriter = new ArrayList<>();
    for (Claimed<K, V> each : claimed) {
      try {
        writes.prepare(each.slot, each.change.draft);
      } catch (RuntimeException e) {
        batch.failures.add(e);
        continue;
      }
      if (writesAbsentKeys || each.slot.value() != null) {
        forWriter.add(each);
      } else {
        commit(each, batch);
      }
    }
    if (forWriter.isEmpty()) {
      return 0;
    }
    WriteThrough.Receipt receipt =
        forWriter.get(0).change.draft == null
            ? writer.deleteAll(forWriter.stream().map(each -> each.change.key).toList())
            : writer.writeAll(
                forWriter.stream().map(each -> requireNonNull(each.change.draft)).toList());
    if (receipt.failure() != null) {
      batch.failures.add(receipt.failure());
    }
    long present = 0;
    for (int position = 0; position < forWriter.size(); position++) {
      if (receipt.took().test(position)) {
        present += forWriter.get(position).slot.value() == null ? 0 : 1;
        commit(forWriter.get(position), batch);
      }
    }
    return present;
  }

  /** The writer may have taken the other keys, so this one's failure must not stop theirs. */
  private void commit(Claimed<K, V> claimed, Batch batch) {
    Change<K, V> change = claimed.change;
    try {
      Writes.Outcome outcome = writes.commit(claimed.slot, change.draft);
      batch.add(
          claimed.slot, () -> writes.conclude(claimed.slot, change.key, change.draft, outcome));
    } catch (Throwable e) {
      batch.failures.add(e);
    }
  }
}
