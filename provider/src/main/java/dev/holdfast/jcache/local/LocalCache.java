package dev.holdfast.jcache.local;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Fetched;
import dev.holdfast.Fetcher;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.Lease;
import dev.holdfast.Reservation;
import dev.holdfast.core.Core;
import dev.holdfast.core.FastPath;
import dev.holdfast.core.LocalSlot;
import dev.holdfast.core.Lookups;
import dev.holdfast.core.Seat;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.entry.Timing;
import dev.holdfast.jcache.AbstractCache;
import dev.holdfast.jcache.ExpiryRules;
import dev.holdfast.jcache.LoaderCalls;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.Precondition;
import dev.holdfast.jcache.Statistics;
import dev.holdfast.runtime.Backlog;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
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
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import org.jspecify.annotations.Nullable;

/** A cache whose entries live on this heap, in a {@link Core}. */
public final class LocalCache<K, V> extends AbstractCache<K, V> {
  /** A cache that nobody gave a bound says so once, at this size. */
  private static final long UNBOUNDED_WARNING_AT = 100_000;

  private final Core<K, V> core;
  private final Lookups<K, V> lookups;
  private final @Nullable FastPath<K, V> fastPath;
  private final Statistics statistics;

  private final ExpiryRules expiry;
  private final Reads<K, V> reads;
  private final AsyncLoads<K, V> asyncLoads;
  private final BulkLoads<K, V> bulkLoads;
  private final Reservations<K, V> reservations;
  private final Leases<K, V> leases;
  private final @Nullable Fetcher<K, V> readThrough;

  /** Null unless {@link #get(Object)} refreshes, which takes a loader too. */
  private final @Nullable Refreshes<K, V> refreshesThrough;

  /** Whether a hit has nothing to renew or copy. */
  private final boolean plainHits;

  public LocalCache(Parts<K, V> parts) {
    this(parts, newCore(parts));
  }

  private LocalCache(Parts<K, V> parts, Core<K, V> core) {
    super(parts, core.store);
    this.core = core;
    lookups = core.lookups;
    fastPath = core.fastPath;
    statistics = parts.statistics;

    statistics.describeRoom(parts.inBytes ? core::weight : () -> 0, core::share, core.forecast);
    expiry = parts.expiry;
    LoaderCalls calls = parts.loaderCalls;
    Backlog backlog = parts.backlog;
    Answers<K, V> answers =
        new Answers<>(lifetime, drafts, writes, core.pins, core.deadlines, calls, null);
    Loads<K, V> loads = new Loads<>(core.loads, answers, drafts, copies, calls, backlog);
    Refreshes<K, V> refreshes =
        parts.configuration.getRefreshAfter() == null
            ? null
            : new Refreshes<>(
                loads, core.loads, core.deadlines, parts.backgroundLoads, backlog.workers, calls);
    reads =
        new Reads<>(lookups, core.store, core.pins, statistics, copies, expiry, loads, refreshes);
    asyncLoads =
        new AsyncLoads<>(
            loads, copies, backlog, () -> storingRunsUserCode() && core.upkeep.prefersWorkers());
    bulkLoads =
        new BulkLoads<>(loads, answers, parts.keys, copies, calls, this::storingRunsUserCode);
    reservations = new Reservations<>(lifetime, loads, answers, core.upkeep, copies);
    leases =
        new Leases<>(
            lifetime,
            parts.configuration.isTrackLeases(),
            statistics.counters,
            copies,
            writes,
            core.store,
            core.pins,
            core.upkeep,
            core.deadlines);
    CacheLoader<K, V> loader = parts.readThrough();
    readThrough = loader == null ? null : Loads.fetcherOf(loader::load);
    refreshesThrough = loader == null ? null : refreshes;
    plainHits = !expiry.renewsOnAccess() && !parts.configuration.isStoreByValue();
    bareHits = plainHits && refreshesThrough == null;
  }

  private static <K, V> Core<K, V> newCore(Parts<K, V> parts) {
    HoldfastConfiguration<K, V> given = parts.configuration;
    Duration refreshAfter = given.getRefreshAfter();
    Duration grace = given.getStaleIfError();
    Timing timing =
        new Timing(
            parts.newClock(),
            given.isHousekeeping(),
            parts.expiry.renewsOnAccess(),
            parts.expiry.maxAge(),
            refreshAfter == null ? Clock.NEVER : Clock.nanos(refreshAfter),
            grace == null ? 0 : Clock.nanos(grace));
    return new Core<>(
        parts.lifetime,
        parts.keys,
        parts.sizing(
            parts.bound(),
            given.isUnboundedByDefault() && !parts.inBytes ? UNBOUNDED_WARNING_AT : 0),
        timing,
        parts.statistics.counters,
        parts.backlog,
        parts.listeners);
  }

  private boolean storingRunsUserCode() {
    return writes.runsUserCode() || core.store.expectsReleases();
  }

  /** A call with nothing to renew, copy or time goes straight to the {@link Lookups}. */
  @Override
  public @Nullable V get(K key) {
    boolean bare = bareHits && key != null;
    if (!bare) {
      argument(key, "key");
      if (!plainHits || statistics.gets.isDue()) {
        return reads.get(key, readThrough);
      }
    }
    var entry = lookups.read(key, /* mayBlock= */ true);
    if (!bare) {
      statistics.countRead(entry != null);
      if (refreshesThrough != null && entry != null) {
        refreshesThrough.ifDue(entry, requireNonNull(readThrough));
      }
    }
    return entry != null ? entry.value() : reads.load(key, readThrough);
  }

  /** A put with no writer, listener or policy to call tries the {@link FastPath} first. */
  @Override
  public void put(K key, V value) {
    argument(key, "key");
    if (fastPath == null || value == null) {
      super.put(key, value);
      return;
    }
    K storedKey = drafts.keyToStore(key);
    V stored = drafts.valueToStore(value);
    long weight = drafts.weigh(storedKey, stored, null);
    long started = statistics.puts.start();
    if (!writes.runsUserCode()
        && fastPath.tryPut(storedKey, stored, weight, expiry.creation(), expiry.update())) {
      statistics.countPut();
    } else {
      Draft<K, V> draft =
          new Draft<>(storedKey, stored, weight, Slot.UNCHANGED, /* loaded= */ false);
      writes.change(storedKey, Precondition.BLIND, null, draft);
    }
    statistics.puts.stop(started);
  }

  @Override
  public @Nullable V get(K key, Function<? super K, ? extends @Nullable V> function) {
    argument(function, "function");
    Fetcher<K, V> fetcher = Loads.fetcherOf(function);
    return reads.get(argument(key, "key"), fetcher);
  }

  @Override
  public Map<K, V> getAll(Set<? extends K> keys) {
    Map<K, V> found = new LinkedHashMap<>();
    List<K> missing = new ArrayList<>();
    for (K key : keyList(keys)) {
      V value = reads.valueOf(reads.read(key, Seat.Want.VALUE, readThrough));
      if (value == null) {
        missing.add(key);
      } else {
        found.put(key, value);
      }
    }
    CacheLoader<K, V> loader = parts.readThrough();
    if (loader != null) {
      bulkLoads.getAll(missing, loader, (key, value) -> found.put(key, copies.of(value)));
    }
    return found;
  }

  @Override
  protected void loadNow(List<K> keys, CacheLoader<K, V> loader, boolean replace) {
    bulkLoads.loadAll(keys, loader, replace);
  }

  @Override
  public @Nullable Lease<K, V> acquire(K key) {
    return leases.of(reads.pin(argument(key, "key"), null));
  }

  @Override
  public @Nullable Lease<K, V> fetch(K key, Fetcher<? super K, ? extends V> fetcher) {
    return leases.of(reads.pin(argument(key, "key"), argument(fetcher, "fetcher")));
  }

  @Override
  public @Nullable Lease<K, V> acquireEvenIfExpired(K key) {
    var entry = lookups.peek(argument(key, "key"));
    if (entry == null || core.deadlines.isLive(entry)) {
      Lease<K, V> lease = acquire(key);
      if (lease != null || entry == null) {
        return lease;
      }
    } else {
      statistics.countRead(false);
    }
    try (LocalSlot<K, V> slot = core.store.claim(key)) {
      return leases.of(slot.pinEvenIfExpired());
    }
  }

  @Override
  public CompletableFuture<@Nullable V> getAsync(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> function) {
    argument(function, "function");
    Loads.AsyncFetcher<K, V> fetcher = Loads.asyncFetcherOf(function);
    var hit = reads.readAsync(argument(key, "key"), Seat.Want.VALUE, fetcher);
    return asyncLoads.<V>complete(key, hit, fetcher, Seat.Want.VALUE, reads::valueOf);
  }

  @Override
  public CompletableFuture<@Nullable Lease<K, V>> fetchAsync(
      K key,
      Function<? super K, ? extends CompletionStage<? extends @Nullable Fetched<? extends V>>>
          function) {
    Loads.AsyncFetcher<K, V> fetcher = argument(function, "fetcher")::apply;
    var hit = reads.readAsync(argument(key, "key"), Seat.Want.LEASE, fetcher);
    return asyncLoads.<Lease<K, V>>complete(key, hit, fetcher, Seat.Want.LEASE, leases::of);
  }

  @Override
  public Reservation<K, V> reserve(K key) {
    var hit = reads.read(argument(key, "key"), Seat.Want.VALUE, null);
    return hit == null ? reservations.of(key) : reservations.of(key, core.loads.seatAt(hit));
  }

  @Override
  public boolean containsKey(K key) {
    return lookups.contains(argument(key, "key"));
  }

  @Override
  public Optional<Duration> timeToLive(K key) {
    var entry = lookups.peek(argument(key, "key"));
    long left = entry == null ? -1 : core.deadlines.timeToLive(entry);
    return left < 0 ? Optional.empty() : Optional.of(Duration.ofNanos(left));
  }

  @Override
  public Iterator<Cache.Entry<K, V>> iterator() {
    checkOpen();
    return new CacheIterator<>(this, lifetime, lookups, core.deadlines, reads, copies);
  }

  @Override
  public long size() {
    checkOpen();
    return core.size();
  }

  @Override
  public long weight() {
    checkOpen();
    return core.weight();
  }

  @Override
  public long maxSize() {
    checkOpen();
    return core.maxSize();
  }

  @Override
  public void resize(long maxSize) {
    checkOpen();
    administration.recordMaxSize(maxSize);
    core.resize(maxSize);
  }

  @Override
  protected void closeStore() {
    core.close();
  }
}
