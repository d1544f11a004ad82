package dev.holdfast.jcache.local;

import dev.holdfast.Reservation;
import dev.holdfast.core.Core;
import dev.holdfast.core.LocalSlot;
import dev.holdfast.core.Seat;
import dev.holdfast.core.SharedLoads;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.jcache.Copies;
import dev.holdfast.jcache.Drafts;
import dev.holdfast.jcache.LoaderCalls;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.Writes;
import dev.holdfast.store.Slot;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import javax.cache.integration.CacheLoader;
import org.jspecify.annotations.Nullable;

/**
 * The local cache's loads, for a cache in this process whose entries are not in a core. An empty
 * core keeps its claims and its loads in flight.
 */
public final class RemoteLoads<K, V> {
  /** Where the entries are. Each write must claim its key in the core, and remove it there. */
  public interface Entries<K, V> {
    /** Returns the key's live value, leaving no trace. */
    @Nullable V peek(K key);

    /** Returns a slot that takes over a claim of the core's, or closes that and throws. */
    Slot<K, V> slotUnder(LocalSlot<K, V> claim, K key);
  }

  private final Copies copies;
  private final SharedLoads<K, V> shared;
  private final Loads<K, V> loads;
  private final AsyncLoads<K, V> asyncLoads;
  private final BulkLoads<K, V> bulkLoads;
  private final Reservations<K, V> reservations;

  public RemoteLoads(
      Parts<K, V> parts,
      Drafts<K, V> drafts,
      Writes<K, V> writes,
      Core<K, V> claims,
      Entries<K, V> entries) {
    LoaderCalls calls = parts.loaderCalls;
    Answers<K, V> answers =
        new Answers<>(
            parts.lifetime, drafts, writes, claims.pins, claims.deadlines, calls, entries);
    copies = parts.copies;
    shared = claims.loads;
    loads = new Loads<>(shared, answers, drafts, copies, calls, parts.backlog);
    asyncLoads = new AsyncLoads<>(loads, copies, parts.backlog, writes::runsUserCode);
    bulkLoads = new BulkLoads<>(loads, answers, parts.keys, copies, calls, writes::runsUserCode);
    reservations = new Reservations<>(parts.lifetime, loads, answers, claims.upkeep, copies);
  }

  /** Loads a key that was just missed, as the next two do. */
  public @Nullable V get(K key, Function<? super K, ? extends @Nullable V> function) {
    return valueOf(loads.load(key, Loads.<K, V>fetcherOf(function), Seat.Want.VALUE));
  }

  public CompletableFuture<@Nullable V> getAsync(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> function) {
    return asyncLoads.<V>complete(
        key, null, Loads.asyncFetcherOf(function), Seat.Want.VALUE, this::valueOf);
  }

  public void getAll(List<K> missed, CacheLoader<K, V> loader, Map<K, V> found) {
    bulkLoads.getAll(missed, loader, (key, value) -> found.put(key, copies.of(value)));
  }

  public void loadAll(List<K> keys, CacheLoader<K, V> loader, boolean replace) {
    bulkLoads.loadAll(keys, loader, replace);
  }

  /** Takes the value that the caller has just read, or null if it has missed. */
  public Reservation<K, V> reserve(K key, @Nullable V hit) {
    return hit == null
        ? reservations.of(key)
        : reservations.of(key, shared.seatAt(new Entry<>(key, 0, hit, 0)));
  }

  private @Nullable V valueOf(@Nullable Entry<K, V> entry) {
    return entry == null ? null : copies.of(entry.value());
  }
}
