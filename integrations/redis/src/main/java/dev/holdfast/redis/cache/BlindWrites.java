package dev.holdfast.redis.cache;

import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.Statistics;
import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.Request;
import dev.holdfast.store.Draft;
import java.util.ArrayList;
import java.util.List;

/**
 * Puts and removals in one round trip, and many to a round trip in bulk. They leave the provider's
 * write path only when it has nothing to do between looking and writing: no writer, no listener on
 * this node, and an expiry policy whose answers can be sent ahead.
 */
final class BlindWrites<K, V> {
  private record Write(Name name, Request request, boolean removes) {}

  private final Parts<K, V> parts;
  private final Statistics statistics;
  private final RedisStore<K, V> store;
  private final Entries entries;

  BlindWrites(Parts<K, V> parts, RedisStore<K, V> store) {
    this.parts = parts;
    this.statistics = parts.statistics;
    this.store = store;
    this.entries = store.entries;
  }

  boolean canRemove() {
    return !parts.configuration.isWriteThrough() && !parts.listeners.hearsEvents();
  }

  boolean canPut() {
    return canRemove() && parts.expiry.isStandard();
  }

  void put(Draft<K, V> draft) {
    long started = statistics.puts.start();
    run(putOf(draft));
    statistics.puts.stop(started);
  }

  boolean remove(K key) {
    long started = statistics.removals.start();
    boolean removed = run(removalOf(store.format.nameOf(key)));
    statistics.removals.stop(started);
    return removed;
  }

  void putAll(List<Draft<K, V>> drafts) {
    runAll(drafts.stream().map(this::putOf).toList());
  }

  void removeAll(List<K> keys) {
    runAll(keys.stream().map(store.format::nameOf).map(this::removalOf).toList());
  }

  void removeAll() {
    store.sweeps.removeAll(
        entries.caller, page -> runAll(page.stream().map(this::removalOf).toList()));
  }

  private Write putOf(Draft<K, V> draft) {
    Name name = store.format.nameOf(draft.key());
    boolean own = draft.hasOwnTtl();
    Request request =
        entries.store(
            name,
            "",
            Guard.ANY,
            store.format.body(draft.key(), draft.value()),
            own ? draft.ownTtl() : parts.expiry.creation(),
            own ? draft.ownTtl() : parts.expiry.update(),
            own);
    return new Write(name, request, /* removes= */ false);
  }

  private Write removalOf(Name name) {
    return new Write(name, entries.remove(name, "", Guard.ANY), /* removes= */ true);
  }

  /** Returns whether it found an entry. */
  private boolean run(Write write) {
    return store.bypass.either(
        () -> counted(write, store.writeWhenFree(write.name, write.request)).foundEntry(),
        () -> {
          store.bypass.invalidate(List.of(write.name));
          return false;
        });
  }

  private void runAll(List<Write> writes) {
    List<Write> locked = new ArrayList<>();
    try {
      List<Write> bypassed =
          store.bypass.pipeline(
              writes,
              Write::request,
              (write, call) -> {
                Answer answer = entries.await(write.name, call);
                if (answer.status() == Answer.Status.BUSY) {
                  locked.add(write);
                } else {
                  counted(write, answer);
                }
              });
      store.bypass.invalidate(bypassed.stream().map(Write::name).toList());
    } finally {
      writes.forEach(write -> store.near.invalidate(write.name));
    }
    locked.forEach(this::run);
  }

  private Answer counted(Write write, Answer answer) {
    if (write.removes && answer.foundEntry()) {
      statistics.countRemoval();
    } else if (answer.tookValue()) {
      statistics.countPut();
    }
    return answer;
  }
}
