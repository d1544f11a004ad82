package dev.holdfast.tiers.cache;

import dev.holdfast.RemovalCause;
import dev.holdfast.core.LocalSlot;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.runtime.Counter;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
import dev.holdfast.tiers.records.Place;
import dev.holdfast.tiers.records.Tier;
import dev.holdfast.tiers.records.TierRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One key in a tier, under a claim. Only an eviction, a move or a clearing can touch its record
 * meanwhile. Whoever claims a key whose entry has expired removes and announces that first.
 */
final class TierSlot<K, V> implements Slot<K, V> {
  private final TierStore<K, V> store;
  private final Entries<K, V> entries;
  private final LocalSlot<K, V> claim;
  private final K key;
  private final int code;
  private final Tier.Look look;

  private int clears;
  private @Nullable Found<K> found;
  private @Nullable V value;

  private @Nullable Draft<K, V> prepared;
  private @Nullable TierRecord record;

  /** Whether the last write took the found record out itself. */
  private boolean displaced;

  private @Nullable Place inDoubt;

  /** Whether a change has begun and not ended, as when the cache has closed under it. */
  private boolean unfinished;

  private boolean bypassed;
  private boolean closed;
  private @Nullable List<Runnable> releases;

  /**
   * Takes over the claim, or closes it and throws.
   *
   * @param blind whether it is only for removing an expired entry
   */
  TierSlot(TierStore<K, V> store, LocalSlot<K, V> claim, K key, boolean blind) {
    this.store = store;
    this.entries = store.entries;
    this.claim = claim;
    this.key = key;
    this.look =
        blind && !store.listeners.hearsReleases() && !store.listeners.hearsExpiry()
            ? Tier.Look.KEY
            : Tier.Look.WHOLE;
    try {
      this.code = entries.encoding.codeOf(key);
      observe();
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private void observe() {
    clears = entries.tier.clears();
    found = entries.find(key, code, look);
    value = null;
    Found<K> seen = found;
    if (seen != null && !entries.clock.isAhead(seen.deadline())) {
      V expired = store.listeners.hearsExpiry() || store.listeners.hearsReleases() ? value() : null;
      replace(null, Entries.ALWAYS, RemovalCause.EXPIRED);
      found = null;
      value = null;
      if (displaced) {
        store.counters.count(Counter.EXPIRATIONS);
        if (expired != null) {
          claim.announce(() -> store.listeners.expired(seen.key(), expired));
        }
      }
    }
  }

  @Override
  public @Nullable V value() {
    if (value == null && found != null && look != Tier.Look.KEY) {
      value = entries.valueOf(found);
      found = value == null ? null : found;
    }
    return value;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // It is about that very draft.
  public void prepare(Draft<K, V> draft) {
    if (draft != prepared) {
      boolean hasLimit =
          draft.hasOwnTtl() || (found != null && found.isFixed()) || entries.maxAge != Clock.NEVER;
      record = store.encode(draft.key(), draft.value(), hasLimit, /* isKnownKey= */ found != null);
      prepared = draft;
    }
  }

  /** A closed tier finds no record and marks none, so no writer may follow. */
  @Override
  public void expectWriter() {
    if (found != null && store.isPersistent) {
      inDoubt = found.place();
      entries.tier.setDoubt(inDoubt, true);
    }
    store.lifetime.checkOpen();
  }

  /** A write that saw a value which has been cleared since counts as having come first. */
  @Override
  public boolean store(Draft<K, V> draft, long ttl) {
    unfinished = true;
    prepare(draft);
    TierRecord fresh = record;
    if (fresh != null) {
      entries.seal(fresh, found, ttl, draft.hasOwnTtl());
    }
    claim.remove(); // That overtakes a load.
    BooleanSupplier condition =
        draft.loaded()
            ? () -> !claim.isOvertaken()
            : () -> found == null || clears == entries.tier.clears();
    Tier.Result result = replace(fresh, condition, RemovalCause.REPLACED);
    if (result == Tier.Result.EVICTED) {
      store.counters.count(Counter.EVICTIONS);
      release(draft.value(), RemovalCause.EVICTED);
    }
    bypassed = fresh == null;
    return result.isChange() || !draft.loaded();
  }

  @Override
  public boolean remove() {
    unfinished = true;
    claim.remove();
    replace(null, Entries.ALWAYS, RemovalCause.REMOVED);
    return true;
  }

  private Tier.Result replace(
      @Nullable TierRecord fresh, BooleanSupplier condition, RemovalCause cause) {
    V old = store.listeners.hearsReleases() ? value() : null;
    Found<K> current = found;
    Tier.Result result;
    while ((result =
            entries.tier.replace(code, current == null ? null : current.place(), fresh, condition))
        == Tier.Result.MOVED) {
      current = entries.find(key, code, Tier.Look.KEY);
    }
    unfinished = false;
    displaced = current != null && result.isChange();
    if (displaced && old != null) {
      release(old, cause);
    }
    return result;
  }

  @Override
  public boolean wasBypassed() {
    return bypassed;
  }

  @Override
  public void touch(long ttl) {
    if (found != null) {
      entries.tier.countHit(found.place());
      entries.renew(key, found.place(), found.deadline(), ttl);
    }
  }

  /** A value that is not stored has never been the tier's. */
  @Override
  public void discard(V unstored, RemovalCause cause) {}

  private void release(V released, RemovalCause cause) {
    if (releases == null) {
      releases = new ArrayList<>();
    }
    releases.add(() -> entries.departures.tell(key, released, cause));
  }

  @Override
  public void yieldToLoad() {
    claim.yieldToLoad();
    observe();
  }

  @Override
  public void unclaim() {
    endDoubt();
    claim.unclaim();
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      try (claim) {
        endDoubt();
      }
      if (releases != null) {
        releases.forEach(Runnable::run);
      }
      store.afterWrite();
    }
  }

  /** The record has gone by now, or the writer has failed. It takes the claim to be still held. */
  private void endDoubt() {
    Place place = inDoubt;
    inDoubt = null;
    if (place != null && !unfinished) {
      entries.tier.setDoubt(place, false);
    }
  }
}
