package dev.holdfast.redis.cache;

import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.Request;
import dev.holdfast.store.Draft;

/** Takes no lock. Its change happens only if the entry still has the bytes that were read. */
final class OptimisticSlot<K, V> extends RedisSlot<K, V> {

  OptimisticSlot(RedisStore<K, V> store, Name name) {
    super(store, name, (byte[]) store.entries.send(Request.get(name)).reply());
  }

  @Override
  public boolean store(Draft<K, V> draft, long ttl) {
    byte[] body = store.format.body(draft.key(), draft.value());
    return change(
        store.entries.store(name, "", Guard.same(stored), body, ttl, ttl, draft.hasOwnTtl()));
  }

  @Override
  public boolean remove() {
    return change(store.entries.remove(name, "", Guard.same(stored)));
  }

  private boolean change(Request request) {
    return store.writeWhenFree(name, request).status() == Answer.Status.DONE;
  }

  @Override
  public void close() {}
}
