package dev.holdfast.jcache;

import dev.holdfast.Fetched;
import dev.holdfast.Fetcher;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.Lease;
import dev.holdfast.Reservation;
import dev.holdfast.core.Clock;
import dev.holdfast.core.Core;
import dev.holdfast.core.Directory;
import dev.holdfast.core.Load;
import dev.holdfast.core.LocalSlot;
import dev.holdfast.core.Sizing;
import dev.holdfast.core.Timing;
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
final class LocalCache<K, V> extends AbstractCache<K, V> {
  /** A cache that nobody gave a bound says so once, at this size. */
  private static final long UNBOUNDED_WARNING_AT = 100_000;

  private final Core<K, V> core;

  /** Null unless hits can take the shortcut. */
  private final @Nullable Directory<K, V> directory;

  private final Statistics statistics;
  private final Stopwatch gets;
  private final Loads<K, V> loads;
  private final Leases<K, V> leases;
  private final @Nullable Fetcher<K, V> readThrough;
  private final boolean renewsOnAccess;
  private final boolean refreshes;

  /** Whether a hit has nothing to count, renew or copy. */
  private volatile boolean bareHits;

  LocalCache(Parts<K, V> parts) {
    this(parts, newCore(parts));
  }

  private LocalCache(Parts<K, V> parts, Core<K, V> core) {
    super(parts, core);
    this.core = core;
    this.statistics = parts.statistics;
    this.gets = statistics.gets;
    this.loads = new Loads<>(parts, core, drafts, writes);
    this.leases = new Leases<>(parts, core, writes);
    CacheLoader<K, V> loader = parts.readThrough();
    this.readThrough = loader == null ? null : key -> cached(loader.load(key));
    this.renewsOnAccess = parts.expiry.renewsOnAccess();
    this.refreshes = parts.configuration.getRefreshAfter() != null;
    this.directory = refreshes ? null : core.directory();
  }

  private static <K, V> Core<K, V> newCore(Parts<K, V> parts) {
    HoldfastConfiguration<K, V> given = parts.configuration;
    Sizing sizing =
        new Sizing(
            given.getMaxSize(),
            given.isUnboundedByDefault() ? UNBOUNDED_WARNING_AT : 0,
            given.getPolicy(),
            given.getGetsPerPromote(),
            given.getShrinkRatio(),
            given.getProbationRatio());
    Duration refreshAfter = given.getRefreshAfter();
    Duration grace = given.getStaleIfError();
    Timing timing =
        new Timing(
            parts.clock,
            given.isHousekeeping(),
            parts.expiry.renewsOnAccess(),
            parts.expiry.maxAge(),
            refreshAfter == null ? Clock.NEVER : Clock.nanos(refreshAfter),
            grace == null ? 0 : Clock.nanos(grace));
    return new Core<>(
        parts.name, parts.keys, sizing, timing, parts.statistics.counters, parts.workers, parts);
  }

  private static <V> @Nullable Fetched<V> cached(@Nullable V value) {
    return value == null ? null : Fetched.of(value);
  }

  /** The one read path: look up, count, and renew the deadline. It leaves a miss to the caller. */
  private dev.holdfast.core.@Nullable Entry<K, V> read(K key, boolean pin) {
    if (key == null) {
      argument(key, "key");
    }
    long started = gets.start();
    var entry = pin ? core.pin(key) : core.read(key);
    if (entry == null) {
      checkOpen(); // A closed cache is empty, so hits need not ask.
    } else {
      renew(entry);
    }
    statistics.countRead(entry != null);
    gets.stop(started);
    return entry;
  }

  private dev.holdfast.core.@Nullable Entry<K, V> readOrLoad(
      K key, @Nullable Fetcher<? super K, ? extends V> fetcher, boolean pin) {
    var entry = read(key, pin);
    if (entry == null) {
      return fetcher == null ? null : loads.load(key, fetcher, pin);
    }
    if (refreshes && fetcher != null) {
      loads.refreshIfDue(entry, load -> loads.run(load, fetcher));
    }
    return entry;
  }

  private void renew(dev.holdfast.core.Entry<K, V> entry) {
    if (renewsOnAccess) {
      core.renew(entry, parts.expiry.access());
    }
  }

  private @Nullable V valueOf(dev.holdfast.core.@Nullable Entry<K, V> entry) {
    return entry == null ? null : copies.of(entry.value());
  }

  /** Hits take the directory's shortcut; all else, and a sample to be timed, the one read path. */
  @Override
  public @Nullable V get(K key) {
    if (directory != null && key != null) {
      if (bareHits) {
        var entry = directory.hit(key);
        if (entry != null) {
          return entry.value();
        }
      } else if (!gets.isDue()) {
        var entry = directory.hit(key);
        if (entry != null) {
          renew(entry);
          statistics.countRead(true);
          return copies.of(entry.value());
        }
      }
    }
    return valueOf(readOrLoad(key, readThrough, false));
  }

  /** A put with nothing to copy, weigh, call or release takes the directory's shortcut. */
  @Override
  public void put(K key, V value) {
    if (directory != null
        && key != null
        && value != null
        && drafts.isPlain(key, value)
        && !writes.runsUserCode()
        && !statistics.puts.isDue()
        && directory.tryPut(key, value, parts.expiry.creation(), parts.expiry.update())) {
      statistics.countPut();
    } else {
      super.put(key, value);
    }
  }

  @Override
  void enableStatistics(boolean enabled) {
    synchronized (administration) {
      super.enableStatistics(enabled);
      bareHits = !enabled && !renewsOnAccess && !parts.configuration.isStoreByValue();
    }
  }

  @Override
  public @Nullable V get(K key, Function<? super K, ? extends @Nullable V> function) {
    argument(function, "function");
    Fetcher<K, V> fetcher = missed -> cached(function.apply(missed));
    return valueOf(readOrLoad(key, fetcher, false));
  }

  @Override
  public @Nullable Lease<K, V> fetch(K key, Fetcher<? super K, ? extends V> fetcher) {
    return leases.of(readOrLoad(key, argument(fetcher, "fetcher"), true));
  }

  @Override
  public CompletableFuture<@Nullable V> getAsync(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> function) {
    argument(function, "function");
    AsyncLoad.Source<K, V> source = missed -> function.apply(missed).thenApply(LocalCache::cached);
    return new AsyncLoad<K, V, V>(parts, core, loads, source, false, this::valueOf)
        .start(key, read(key, false));
  }

  @Override
  public CompletableFuture<@Nullable Lease<K, V>> fetchAsync(
      K key,
      Function<? super K, ? extends CompletionStage<? extends @Nullable Fetched<? extends V>>>
          fetcher) {
    argument(fetcher, "fetcher");
    return new AsyncLoad<K, V, Lease<K, V>>(parts, core, loads, fetcher::apply, true, leases::of)
        .start(key, read(key, true));
  }

  @Override
  public Map<K, V> getAll(Set<? extends K> keys) {
    Map<K, V> found = new LinkedHashMap<>();
    List<K> missing = new ArrayList<>();
    Fetcher<K, V> fetcher = readThrough;
    for (K key : keyList(keys)) {
      var entry = read(key, false);
      if (entry == null) {
        missing.add(key);
      } else {
        found.put(key, copies.of(entry.value()));
        if (refreshes && fetcher != null) {
          loads.refreshIfDue(entry, load -> loads.run(load, fetcher));
        }
      }
    }
    CacheLoader<K, V> loader = parts.readThrough();
    if (loader != null) {
      new BulkLoad<>(parts, loads, loader)
          .getAll(missing, (key, value) -> found.put(key, copies.of(value)));
    }
    return found;
  }

  @Override
  protected void loadNow(List<K> keys, CacheLoader<K, V> loader, boolean replace) {
    new BulkLoad<>(parts, loads, loader).loadAll(keys, replace);
  }

  @Override
  public Reservation<K, V> reserve(K key) {
    var entry = read(key, false);
    while (entry == null) {
      Load.Share<K, V> share = loads.join(key, false, false);
      if (share != null) {
        return new CacheReservation<>(parts, core, loads, key, share);
      }
      entry = loads.lookAgain(key, false);
    }
    return new CacheReservation<>(parts, core, loads, key, core.alreadyLoaded(entry));
  }

  @Override
  public @Nullable Lease<K, V> acquire(K key) {
    return leases.of(read(key, true));
  }

  @Override
  public @Nullable Lease<K, V> acquireEvenIfExpired(K key) {
    var entry = core.peek(argument(key, "key"));
    if (entry == null || core.isLive(entry)) {
      Lease<K, V> lease = acquire(key);
      if (lease != null || entry == null) {
        return lease;
      }
    } else {
      statistics.countRead(false);
    }
    try (LocalSlot<K, V> slot = core.claim(key)) {
      return leases.of(slot.pinEvenIfExpired());
    }
  }

  @Override
  public boolean containsKey(K key) {
    var entry = core.peek(argument(key, "key"));
    return entry != null && core.isLive(entry);
  }

  @Override
  public Optional<Duration> timeToLive(K key) {
    var entry = core.peek(argument(key, "key"));
    long left = entry == null ? -1 : core.timeToLive(entry);
    return left < 0 ? Optional.empty() : Optional.of(Duration.ofNanos(left));
  }

  @Override
  public Iterator<Cache.Entry<K, V>> iterator() {
    checkOpen();
    return new CacheIterator<>(this, parts, core);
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
    return core.maxSize();
  }

  @Override
  public void resize(long maxSize) {
    checkOpen();
    recordMaxSize(maxSize);
    core.resize(maxSize);
  }

  @Override
  protected void closeStore() {
    core.close();
  }
}
