package dev.holdfast.jcache;

import dev.holdfast.Dialect;
import dev.holdfast.EntryOptions;
import dev.holdfast.Releasable;
import dev.holdfast.Weigher;
import dev.holdfast.Weighted;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.runtime.Log;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
import dev.holdfast.store.Store;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Checks, copies and weighs what is about to be stored, before the writer or any lock is met. */
public final class Drafts<K, V> {
  private final String cacheName;
  private final Class<?> keyType;
  private final Class<?> valueType;
  private final Copies copies;
  private final @Nullable Weigher<? super K, ? super V> weigher;
  private final Store<K, V> store;

  /** If not, every entry expires on arrival, whatever time to live it brings. */
  private final boolean enabled;

  /**
   * The first value class seen that is neither {@link Weighted} nor {@link Releasable}. A failing
   * test for an interface is slow, and most caches hold one class.
   */
  private @Nullable Class<?> plainClass;

  Drafts(Parts<K, V> parts, Store<K, V> store) {
    this.cacheName = parts.name;
    boolean checksTypes = parts.configuration.getDialect() != Dialect.CAFFEINE;
    this.keyType = checksTypes ? parts.configuration.getKeyType() : Object.class;
    this.valueType = checksTypes ? parts.configuration.getValueType() : Object.class;
    this.copies = parts.copies;
    this.weigher = parts.weigher;
    this.store = store;
    this.enabled = parts.configuration.isEnabled();
  }

  /** Prepares what a caller passed in. */
  public Draft<K, V> of(K key, V value, @Nullable EntryOptions options) {
    return weighed(keyToStore(key), valueToStore(value), options, false);
  }

  /** Checks them, for a store that encodes them and so needs no copy. */
  public void check(K key, V value) {
    checked(key, keyType, "key");
    noted(checked(value, valueType, "value"));
  }

  public K keyToStore(K key) {
    return copies.keyToStore(checked(key, keyType, "key"));
  }

  public V valueToStore(V value) {
    return noted(copies.toStore(checked(value, valueType, "value")));
  }

  private V noted(V stored) {
    if (stored.getClass() != plainClass) {
      if (stored instanceof Releasable) {
        store.expectReleasables();
      } else if (plainClass == null && !(stored instanceof Weighted)) {
        plainClass = stored.getClass();
      }
    }
    return stored;
  }

  /** Completes a draft from the results of {@link #keyToStore} and {@link #valueToStore}. */
  public Draft<K, V> weighed(K key, V value, @Nullable EntryOptions options, boolean loaded) {
    long ttl = options == null || !enabled ? Slot.UNCHANGED : ownTtl(options);
    return new Draft<>(key, value, weigh(key, value, options), ttl, loaded);
  }

  private static long ownTtl(EntryOptions options) {
    Duration ttl = options.getTtl().orElse(null);
    return ttl == null ? Slot.UNCHANGED : Clock.nanos(ttl);
  }

  public long weigh(K key, V value, @Nullable EntryOptions options) {
    if (value.getClass() != plainClass && value instanceof Weighted weighted) {
      return checkedWeight(weighted.weight(), weighted);
    }
    if (options != null && options.getWeight().isPresent()) {
      return options.getWeight().getAsLong();
    }
    return weigher == null ? 1 : checkedWeight(weigher.weigh(key, value), weigher);
  }

  private long checkedWeight(long weight, Object source) {
    if (weight < 0) {
      throw new IllegalArgumentException(
          Log.about(
              cacheName,
              source.getClass().getName() + " gave a weight of " + weight + "; give 0 or more"));
    }
    return weight;
  }

  private <T> T checked(T given, Class<?> type, String role) {
    if (type != Object.class && given.getClass() != type && !type.isInstance(given)) {
      throw wrongType(given, type, role);
    }
    return given;
  }

  private ClassCastException wrongType(Object given, Class<?> type, String role) {
    return new ClassCastException(
        Log.about(
            cacheName,
            "its %s type is %s, but it was given a %s"
                .formatted(role, type.getName(), given.getClass().getName())));
  }
}
