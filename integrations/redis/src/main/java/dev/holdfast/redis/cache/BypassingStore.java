package dev.holdfast.redis.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.RemovalCause;
import dev.holdfast.redis.client.Name;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
import dev.holdfast.store.Store;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Redis as puts and removals see it under {@code on-redis-failure=bypass}. If it is unavailable, a
 * key looks absent, its writer runs under this node's claim alone, and its entry is invalidated.
 */
record BypassingStore<K, V>(RedisStore<K, V> store) implements Store<K, V> {

  @Override
  public Slot<K, V> open(K key) {
    return claim(key);
  }

  @Override
  public Slot<K, V> claim(K key) {
    return requireNonNull(slotFor(key, /* wait= */ true));
  }

  @Override
  public @Nullable Slot<K, V> tryClaim(K key) {
    return slotFor(key, /* wait= */ false);
  }

  private @Nullable Slot<K, V> slotFor(K key, boolean wait) {
    Name name = store.format.nameOf(key);
    return store.bypass.<@Nullable Slot<K, V>>either(
        () -> {
          LockedSlot<K, V> slot = store.lock(name, wait);
          return slot == null ? null : slot.mayBypass();
        },
        () -> {
          Slot<Object, Object> claim = store.claimHere(name, wait);
          return claim == null ? null : new BypassedSlot<>(store, name, claim);
        });
  }

  private record BypassedSlot<K, V>(RedisStore<K, V> store, Name name, Slot<Object, Object> claim)
      implements Slot<K, V> {
    @Override
    public @Nullable V value() {
      return null;
    }

    /** A value that could never be stored is refused now too, rather than once Redis is back. */
    @Override
    public void prepare(Draft<K, V> draft) {
      var unused = store.format.body(draft.key(), draft.value());
    }

    @Override
    public boolean store(Draft<K, V> draft, long ttl) {
      return remove();
    }

    @Override
    public boolean remove() {
      store.bypass.invalidate(List.of(name));
      return true;
    }

    @Override
    public boolean wasBypassed() {
      return true;
    }

    @Override
    public void touch(long ttl) {}

    @Override
    public void discard(V value, RemovalCause cause) {}

    @Override
    public void yieldToLoad() {}

    @Override
    public void close() {
      claim.close();
    }
  }

  @Override
  public Iterator<K> keys() {
    return store.keys();
  }

  @Override
  public void overtakeLoads(Predicate<? super K> test) {
    store.overtakeLoads(test);
  }

  @Override
  public void expectReleases() {
    store.expectReleases();
  }

  @Override
  public void clear() {
    store.bypass.removeMany(
        () -> {
          store.clear();
          return 0;
        });
  }
}
