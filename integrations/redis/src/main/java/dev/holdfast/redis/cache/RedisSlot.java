package dev.holdfast.redis.cache;

import dev.holdfast.RemovalCause;
import dev.holdfast.redis.client.Name;
import dev.holdfast.store.Slot;
import org.jspecify.annotations.Nullable;

/**
 * One key in Redis as a write found it: what a locked slot and an optimistic one have in common.
 */
abstract class RedisSlot<K, V> implements Slot<K, V> {
  final RedisStore<K, V> store;
  final Name name;
  final byte @Nullable [] stored;
  private @Nullable V value;
  private boolean decoded;

  RedisSlot(RedisStore<K, V> store, Name name, byte @Nullable [] stored) {
    this.store = store;
    this.name = name;
    this.stored = stored;
  }

  @Override
  public final @Nullable V value() {
    if (!decoded && stored != null) {
      value = store.format.value(name, stored);
      decoded = true;
    }
    return value;
  }

  @Override
  public final void touch(long ttl) {
    if (stored != null && ttl != UNCHANGED) {
      try {
        store.entries.touch(name, ttl);
      } finally {
        store.near.invalidate(name);
      }
    }
  }

  /** Values in Redis own nothing that could be released. */
  @Override
  public final void discard(V unstored, RemovalCause cause) {}

  /** Another node's load cannot be waited for, so a processor loads for itself. */
  @Override
  public final void yieldToLoad() {}
}
