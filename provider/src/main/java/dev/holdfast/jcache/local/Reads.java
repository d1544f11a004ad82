package dev.holdfast.jcache.local;

import dev.holdfast.Fetcher;
import dev.holdfast.core.LocalStore;
import dev.holdfast.core.Lookups;
import dev.holdfast.core.Pins;
import dev.holdfast.core.Seat;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.jcache.Copies;
import dev.holdfast.jcache.ExpiryRules;
import dev.holdfast.jcache.Statistics;
import dev.holdfast.jcache.Stopwatch;
import org.jspecify.annotations.Nullable;

/** The one read path: look up, count, renew the deadline, and refresh or load. */
final class Reads<K, V> {
  private final Lookups<K, V> lookups;
  private final LocalStore<K, V> store;
  private final Pins<K, V> pins;
  private final Statistics statistics;
  private final Stopwatch gets;
  private final Copies copies;
  private final Loads<K, V> loads;

  /** Null unless a read can move a deadline. */
  private final @Nullable ExpiryRules renewal;

  /** Null unless entries are refreshed. */
  private final @Nullable Refreshes<K, V> refreshes;

  Reads(
      Lookups<K, V> lookups,
      LocalStore<K, V> store,
      Pins<K, V> pins,
      Statistics statistics,
      Copies copies,
      ExpiryRules expiry,
      Loads<K, V> loads,
      @Nullable Refreshes<K, V> refreshes) {
    this.lookups = lookups;
    this.store = store;
    this.pins = pins;
    this.statistics = statistics;
    this.gets = statistics.gets;
    this.copies = copies;
    this.renewal = expiry.renewsOnAccess() ? expiry : null;
    this.loads = loads;
    this.refreshes = refreshes;
  }

  /** Returns the key's value, from the fetcher if it is absent and there is one. */
  @Nullable V get(K key, @Nullable Fetcher<? super K, ? extends V> fetcher) {
    Entry<K, V> entry = read(key, Seat.Want.VALUE, fetcher);
    return entry != null ? copies.of(entry.value()) : load(key, fetcher);
  }

  /** Carries on from a miss that has been counted. */
  @Nullable V load(K key, @Nullable Fetcher<? super K, ? extends V> fetcher) {
    return fetcher == null ? null : valueOf(loads.load(key, fetcher, Seat.Want.VALUE));
  }

  /** Like {@link #get}, for the entry itself, pinned. */
  @Nullable Entry<K, V> pin(K key, @Nullable Fetcher<? super K, ? extends V> fetcher) {
    Entry<K, V> entry = read(key, Seat.Want.LEASE, fetcher);
    return entry != null || fetcher == null ? entry : loads.load(key, fetcher, Seat.Want.LEASE);
  }

  /** Returns the key's live entry. The fetcher, if there is one, only refreshes it. */
  @Nullable Entry<K, V> read(
      K key, Seat.Want want, @Nullable Fetcher<? super K, ? extends V> fetcher) {
    return read(key, want, fetcher, null);
  }

  /** Like {@link #read}, for a caller that must not run an expired entry's listeners. */
  @Nullable Entry<K, V> readAsync(K key, Seat.Want want, Loads.AsyncFetcher<K, V> fetcher) {
    return read(key, want, null, fetcher);
  }

  private @Nullable Entry<K, V> read(
      K key,
      Seat.Want want,
      @Nullable Fetcher<? super K, ? extends V> fetcher,
      Loads.@Nullable AsyncFetcher<K, V> asyncFetcher) {
    long started = gets.start();
    boolean pin = want == Seat.Want.LEASE;
    boolean mayBlock = asyncFetcher == null;
    Entry<K, V> entry = pin ? lookups.pin(key, mayBlock) : lookups.read(key, mayBlock);
    statistics.countRead(entry != null);
    gets.stop(started);
    if (entry == null) {
      return null;
    }
    try {
      renew(entry);
      if (refreshes != null && fetcher != null) {
        refreshes.ifDue(entry, fetcher);
      } else if (refreshes != null && asyncFetcher != null) {
        refreshes.ifDueAsync(entry, asyncFetcher);
      }
      return entry;
    } catch (Throwable clockOrExecutorFailure) {
      pins.drop(pin ? entry : null);
      throw clockOrExecutorFailure;
    }
  }

  /** Gives an entry that was just read the time to live that the policy has for an access. */
  void renew(Entry<K, V> entry) {
    if (renewal != null) {
      store.renew(entry, renewal.access(entry.key, entry.value()));
    }
  }

  void countHit() {
    statistics.countRead(true);
  }

  @Nullable V valueOf(@Nullable Entry<K, V> entry) {
    return entry == null ? null : copies.of(entry.value());
  }
}
