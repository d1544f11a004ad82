package dev.holdfast.redis.cache;

import dev.holdfast.EntryOptions;
import dev.holdfast.RedisState;
import dev.holdfast.Reservation;
import dev.holdfast.codec.Stamps;
import dev.holdfast.codec.UnstorableException;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.Precondition;
import dev.holdfast.jcache.RemoteCache;
import dev.holdfast.redis.client.Redis;
import dev.holdfast.redis.format.UnreadableException;
import dev.holdfast.runtime.Log;
import dev.holdfast.runtime.RepeatedWarning;
import dev.holdfast.store.Draft;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.integration.CacheLoader;
import org.jspecify.annotations.Nullable;

/**
 * A cache whose entries live in Redis. Its writes are the provider's, on a {@link RedisStore}, but
 * for the {@link BlindWrites}; this class adds the reads.
 */
final class RedisCache<K, V> extends RemoteCache<K, V> {
  private final RepeatedWarning unstorableQueries;
  private final RedisStore<K, V> store;
  private final Reads<K, V> reads;
  private final Loads<K, V> loads;
  private final BlindWrites<K, V> blind;
  private final boolean guardsTimestamps;
  private final Runnable onClose;

  RedisCache(Parts<K, V> parts, RedisStore<K, V> store, Runnable onClose) {
    super(parts, store, store.bypass.isOn ? new BypassingStore<>(store) : store);
    this.store = store;
    this.reads = new Reads<>(parts, drafts, store);
    this.loads = new Loads<>(parts, drafts, writes, store);
    this.blind = new BlindWrites<>(parts, store);
    this.guardsTimestamps = store.bypass.isOn && parts.holdsHibernateTimestamps();
    this.unstorableQueries = new RepeatedWarning(parts.name);
    this.onClose = onClose;
    parts.statistics.describeRoom(
        parts.inBytes ? store.near.cache::weight : () -> 0, () -> 0, null);
  }

  @Override
  public void start(Runnable whenClosing) {
    super.start(whenClosing);
    store.start();
  }

  @Override
  public @Nullable V get(K key) {
    V value = reads.get(argument(key, "key"));
    if (value != null) {
      return value;
    }
    CacheLoader<K, V> loader = parts.readThrough();
    if (loader != null) {
      return loads.load(key, loader::load);
    }
    return guardsTimestamps ? lostTimestamp(key) : null;
  }

  /** The table may have changed at any time until now, and later queries can be cached again. */
  private @Nullable V lostTimestamp(K table) {
    V now = store.asValue(Timestamps.now());
    var unused = now != null && store.bypass.either(() -> putIfAbsent(table, now), () -> false);
    return store.asValue(Timestamps.UNKNOWN);
  }

  @Override
  public @Nullable V get(K key, Function<? super K, ? extends @Nullable V> function) {
    argument(function, "function");
    V value = reads.get(argument(key, "key"));
    return value != null ? value : loads.load(key, function);
  }

  @Override
  public Map<K, V> getAll(Set<? extends K> keys) {
    List<K> wanted = keyList(keys);
    Map<K, V> found = reads.getAll(wanted);
    CacheLoader<K, V> loader = parts.readThrough();
    if (loader != null) {
      wanted.removeIf(found::containsKey);
      found.putAll(loads.loadAll(wanted, loader::loadAll, Loads.Purpose.READ));
    }
    return found;
  }

  @Override
  protected void loadNow(List<K> keys, CacheLoader<K, V> loader, boolean replace) {
    loads.loadAll(keys, loader::loadAll, replace ? Loads.Purpose.REPLACE : Loads.Purpose.FILL);
  }

  @Override
  public boolean containsKey(K key) {
    return reads.contains(argument(key, "key"));
  }

  @Override
  public Optional<Duration> timeToLive(K key) {
    return reads.timeToLive(argument(key, "key")).map(Duration::ofNanos);
  }

  @Override
  public Iterator<Cache.Entry<K, V>> iterator() {
    checkOpen();
    return new RedisIterator<>(this, parts.statistics, store, reads);
  }

  @Override
  public void put(K key, V value) {
    put(key, value, EntryOptions.defaults());
  }

  @Override
  public void put(K key, V value, EntryOptions options) {
    Draft<K, V> draft =
        drafts.of(argument(key, "key"), argument(value, "value"), argument(options, "options"));
    try {
      if (blind.canPut()) {
        blind.put(draft);
      } else {
        change(draft.key(), draft);
      }
    } catch (UnstorableException e) {
      if (!Stamps.isOfQuery(value)) {
        throw e;
      }
      unstorableQueries.log("a query's result is not cached", e);
    }
  }

  /** Puts or removes by the provider's write path; returns whether there was an entry. */
  private boolean change(K key, @Nullable Draft<K, V> draft) {
    try {
      return blindWrites.change(key, Precondition.BLIND, null, draft) != null;
    } catch (UnreadableException e) {
      store.dropUnreadable(key, e);
      blindWrites.change(key, Precondition.BLIND, null, draft);
      return true;
    }
  }

  @Override
  public void putAll(Map<? extends K, ? extends V> map) {
    if (!blind.canPut()) {
      super.putAll(map);
      return;
    }
    List<Draft<K, V>> all = new ArrayList<>();
    argument(map, "map")
        .forEach(
            (key, value) ->
                all.add(drafts.of(argument(key, "a key"), argument(value, "a value"), null)));
    blind.putAll(all);
  }

  @Override
  public boolean remove(K key) {
    return blind.canRemove()
        ? blind.remove(argument(key, "key"))
        : change(argument(key, "key"), null);
  }

  @Override
  public void removeAll(Set<? extends K> keys) {
    if (blind.canRemove()) {
      blind.removeAll(keyList(keys));
    } else {
      super.removeAll(keys);
    }
  }

  @Override
  public void removeAll() {
    checkOpen();
    removeMany(
        () -> {
          if (blind.canRemove()) {
            blind.removeAll();
          } else {
            super.removeAll();
          }
          return 0;
        });
  }

  @Override
  public long removePrefix(String prefix) {
    return removeMany(() -> super.removePrefix(prefix));
  }

  @Override
  public long removeIf(Predicate<? super K> test) {
    return removeMany(() -> super.removeIf(test));
  }

  /** A writer must be told each key, which only Redis knows, so with one this is not bypassed. */
  private long removeMany(LongSupplier removal) {
    return store.writesThrough ? removal.getAsLong() : store.bypass.removeMany(removal);
  }

  @Override
  public void erase() {
    checkOpen();
    store.clear();
  }

  @Override
  public RedisState redisState() {
    Redis redis = store.entries.redis;
    if (isClosed()) {
      return RedisState.NONE;
    } else if (!redis.isUp() || store.bypass.isRecovering() || store.debts.areOwed()) {
      return RedisState.DOWN;
    }
    return redis.isFull() ? RedisState.FULL : RedisState.UP;
  }

  @Override
  public void registerCacheEntryListener(CacheEntryListenerConfiguration<K, V> listener) {
    super.registerCacheEntryListener(listener);
    try {
      store.events.followListeners();
    } catch (CacheException e) {
      deregisterCacheEntryListener(listener);
      throw e;
    }
  }

  @Override
  public void deregisterCacheEntryListener(CacheEntryListenerConfiguration<K, V> listener) {
    super.deregisterCacheEntryListener(listener);
    store.events.followListeners();
  }

  @Override
  public long size() {
    checkOpen();
    return store.near.cache.size();
  }

  @Override
  public long weight() {
    checkOpen();
    return store.near.cache.weight();
  }

  @Override
  public long maxSize() {
    checkOpen();
    return store.near.cache.maxSize();
  }

  @Override
  public void resize(long maxSize) {
    checkOpen();
    administration.recordMaxSize(maxSize);
    store.near.cache.resize(maxSize);
  }

  @Override
  public CompletableFuture<@Nullable V> getAsync(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> function) {
    throw unsupported(
        "getAsync",
        "it promises not to block, and calls to Redis do",
        "get(key, function) on an executor");
  }

  @Override
  public Reservation<K, V> reserve(K key) {
    throw unsupported(
        "reserve", "other nodes could not wait for a reservation", "invoke or putIfAbsent");
  }

  @Override
  protected UnsupportedOperationException noLeases(String method, String instead) {
    return unsupported(method, "a lease cannot pin an entry on the server", instead);
  }

  private UnsupportedOperationException unsupported(String method, String reason, String instead) {
    checkOpen();
    return new UnsupportedOperationException(
        Log.about(
            parts.name,
            "%s does not work on a cache in Redis, because %s; use %s, or set redis=none"
                .formatted(method, reason, instead)));
  }

  @Override
  protected void closeStore() {
    try {
      store.close();
    } finally {
      onClose.run();
    }
  }
}
