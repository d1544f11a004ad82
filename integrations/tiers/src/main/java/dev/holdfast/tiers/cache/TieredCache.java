package dev.holdfast.tiers.cache;

import dev.holdfast.EntryOptions;
import dev.holdfast.Reservation;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.RemoteCache;
import dev.holdfast.jcache.local.RemoteLoads;
import dev.holdfast.runtime.Log;
import dev.holdfast.tiers.Tiers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import org.jspecify.annotations.Nullable;

/**
 * A cache whose entries live in a {@link Tier}. That is the authority: every write goes to it, and
 * the heap has only copies of what is read. So nothing is ever moved down, and a kill loses
 * nothing.
 */
final class TieredCache<K, V> extends RemoteCache<K, V> implements Tiers {
  private final TierStore<K, V> store;
  private final HotCopies<K, V> hot;
  private final Media media;
  private final QuickPuts<K, V> quickPuts;
  private final Reads<K, V> reads;
  private final RemoteLoads<K, V> loads;
  private final AtomicBoolean warnedOfWeights = new AtomicBoolean();

  TieredCache(Parts<K, V> parts, TierStore<K, V> store, Media media) {
    super(parts, store, store);
    this.store = store;
    this.hot = store.entries.hot;
    this.media = media;
    this.quickPuts = new QuickPuts<>(parts, drafts, store);
    this.reads = new Reads<>(parts, drafts, store);
    this.loads = new RemoteLoads<>(parts, drafts, writes, store.claims, store);
    parts.statistics.describeRoom(
        parts.inBytes ? hot.cache::weight : () -> 0, hot.cache::share, null);
  }

  @Override
  public void start(Runnable whenClosing) {
    super.start(whenClosing);
    store.expiries.start();
  }

  @Override
  public @Nullable V get(K key) {
    V value = reads.get(argument(key, "key"), /* mayBlock= */ true);
    CacheLoader<K, V> loader = value == null ? parts.readThrough() : null;
    return loader == null ? value : loads.get(key, loader::load);
  }

  @Override
  public @Nullable V get(K key, Function<? super K, ? extends @Nullable V> function) {
    argument(function, "function");
    V value = reads.get(argument(key, "key"), /* mayBlock= */ true);
    return value != null ? value : loads.get(key, function);
  }

  @Override
  public CompletableFuture<@Nullable V> getAsync(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> function) {
    argument(function, "function");
    V value = reads.get(argument(key, "key"), /* mayBlock= */ false);
    return value != null ? CompletableFuture.completedFuture(value) : loads.getAsync(key, function);
  }

  @Override
  public Reservation<K, V> reserve(K key) {
    return loads.reserve(key, reads.get(argument(key, "key"), /* mayBlock= */ true));
  }

  @Override
  public Map<K, V> getAll(Set<? extends K> keys) {
    Map<K, V> found = new LinkedHashMap<>();
    List<K> missed = new ArrayList<>();
    for (K key : keyList(keys)) {
      V value = reads.get(key, /* mayBlock= */ true);
      if (value == null) {
        missed.add(key);
      } else {
        found.put(key, value);
      }
    }
    CacheLoader<K, V> loader = parts.readThrough();
    if (loader != null) {
      loads.getAll(missed, loader, found);
    }
    return found;
  }

  @Override
  protected void loadNow(List<K> keys, CacheLoader<K, V> loader, boolean replace) {
    loads.loadAll(keys, loader, replace);
  }

  /** It has to decode the value, since an outdated one counts as absent. */
  @Override
  public boolean containsKey(K key) {
    return store.peek(argument(key, "key")) != null;
  }

  @Override
  public Optional<Duration> timeToLive(K key) {
    Found<K> found = store.findLive(argument(key, "key"));
    if (found == null || store.entries.valueOf(found) == null) {
      return Optional.empty();
    }
    long deadline = found.deadline();
    return Optional.of(
        Duration.ofNanos(
            deadline == Clock.NEVER
                ? deadline
                : Math.max(0, deadline - store.entries.clock.now())));
  }

  @Override
  public Iterator<Cache.Entry<K, V>> iterator() {
    checkOpen();
    return new TierIterator<>(this, parts, store, reads);
  }

  @Override
  public void put(K key, V value) {
    argument(key, "key");
    if (value == null || writes.runsUserCode() || !quickPuts.tryPut(key, value)) {
      super.put(key, value);
    }
  }

  @Override
  public void put(K key, V value, EntryOptions options) {
    super.put(key, value, options);
    if (options.getWeight().isPresent() && warnedOfWeights.compareAndSet(false, true)) {
      Log.warn(
          parts.name,
          "a tier does not keep an entry's own weight; give the cache a weigher instead",
          null);
    }
  }

  @Override
  public long size() {
    checkOpen();
    return store.entries.tier.size();
  }

  @Override
  public long weight() {
    checkOpen();
    return hot.cache.weight();
  }

  @Override
  public long maxSize() {
    checkOpen();
    return hot.cache.maxSize();
  }

  @Override
  public void resize(long maxSize) {
    checkOpen();
    administration.recordMaxSize(maxSize);
    hot.resize(maxSize);
  }

  @Override
  public long heapEntries() {
    return hot.cache.size();
  }

  @Override
  public long offHeapBytes() {
    return media.offHeapBytes();
  }

  @Override
  public long diskBytes() {
    return media.diskBytes();
  }

  @Override
  protected UnsupportedOperationException noLeases(String method, String instead) {
    checkOpen();
    return new UnsupportedOperationException(
        Log.about(
            parts.name,
            "%s does not work on a cache with a tier, because what a tier holds is bytes, which need no lease; use %s, or set off-heap=none and disk=none"
                .formatted(method, instead)));
  }

  @Override
  public void erase() {
    clear();
    media.erase();
  }

  @Override
  protected void closeStore() {
    store.close();
  }
}
