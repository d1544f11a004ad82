package dev.holdfast.core;

import dev.holdfast.RemovalCause;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.entry.Deadlines;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.Timing;
import dev.holdfast.core.table.Keys;
import dev.holdfast.core.table.Tables;
import dev.holdfast.runtime.Backlog;
import dev.holdfast.runtime.Counters;
import dev.holdfast.runtime.Latch;
import dev.holdfast.runtime.Lifetime;
import dev.holdfast.runtime.Waits;
import org.jspecify.annotations.Nullable;

/**
 * A concurrent map of entries within one budget. This class only puts the parts together.
 *
 * <ul>
 *   <li>A read goes through {@link Lookups}. It takes no lock and allocates nothing.
 *   <li>A write goes through a slot of the {@link LocalStore}, and ends in one of the {@link
 *       Commits}. If it runs user code it holds a {@link Claim} on its key meanwhile, never a lock.
 *   <li>Callers who miss one key share a {@link Load}, which any write overtakes.
 *   <li>A lease is a pin on an entry. {@link Releases} tells a value when nothing refers to it.
 *   <li>The {@link Evictor} and the {@link Expirer} take entries out, as {@link Upkeep} asks.
 * </ul>
 */
public final class Core<K, V> {
  public final Lookups<K, V> lookups;
  public final LocalStore<K, V> store;
  public final SharedLoads<K, V> loads;
  public final Pins<K, V> pins;
  public final Deadlines deadlines;
  public final Upkeep<K, V> upkeep;
  public final Forecast forecast;

  /** Null if keys are hashed or placed by the user's functions. */
  public final @Nullable FastPath<K, V> fastPath;

  private final Lifetime lifetime;
  private final Keys<K> keys;
  private final Budget budget;
  private final Segments<K, V> segments;
  private final Evictor<K, V> evictor;
  private final @Nullable Regrouping<K, V> regrouping;
  private final Waits waits;
  private final GrowthWarning growthWarning;

  public Core(
      Lifetime lifetime,
      Keys<K> keys,
      Sizing sizing,
      Timing timing,
      Counters counters,
      Backlog backlog,
      Audience<K, V> audience) {
    this.lifetime = lifetime;
    this.keys = keys;

    deadlines = new Deadlines(timing);
    budget = new Budget(sizing.maxSize(), sizing.shared());
    Tables<K, Entry<K, V>> tables = new Tables<>(keys);
    int[] hotMarks = new int[tables.count()];
    Segment.Shared<K, V> shared =
        new Segment.Shared<>(
            tables,
            keys,
            sizing,
            budget,
            deadlines,
            hotMarks,
            new ClaimBoard<>(),
            this::noteTimer,
            this::review);
    segments = new Segments<>(shared, counters);
    forecast = segments.forecast;
    Shares<K, V> shares = new Shares<>(segments, budget);
    regrouping =
        sizing.fixedSegments() ? null : new Regrouping<>(segments, budget, shares, tables.count());
    Releases<K, V> releases = new Releases<>(lifetime.name, segments, audience);
    Expirer<K, V> expirer = new Expirer<>(deadlines, releases, counters, audience, this::announce);
    evictor = new Evictor<>(segments, budget, shares, expirer, releases, counters);
    pins = new Pins<>(evictor, releases);
    Sweeper<K, V> sweeper = new Sweeper<>(segments, expirer, timing.clock(), backlog);
    growthWarning = new GrowthWarning(lifetime.name, budget, segments, sizing.expectedEntries());
    upkeep = new Upkeep<>(lifetime, budget, evictor, sweeper, growthWarning, timing, backlog);
    waits = new Waits(lifetime, null);
    Claims<K, V> claims = new Claims<>(lifetime, segments, expirer, waits);
    Commits<K, V> commits = new Commits<>(lifetime, segments, budget, evictor, releases, counters);
    store =
        new LocalStore<>(
            shared, segments, claims, commits, expirer, releases, pins, upkeep, backlog, audience);
    // With no housekeeper, a load's waiter may be the only one left to notice a lost reservation.
    Waits forLoads = timing.housekeeping() ? waits : new Waits(lifetime, upkeep::noticeLost);
    loads = new SharedLoads<>(lifetime, keys, store, waits, forLoads);
    lookups = new Lookups<>(shared, segments, store::announce);
    fastPath = keys.standard ? new FastPath<>(lookups, store, upkeep) : null;
    if (timing.refreshAfter() != Clock.NEVER) {
      upkeep.start(); // For its coarse clock.
    }
    SharedBudget pool = sizing.shared();
    if (pool != null) {
      pool.join(new Member(budget, segments, evictor, shares, expirer, backlog));
    }
  }

  private void noteTimer(long time) {
    upkeep.noteTimer(time);
  }

  private void announce(Claim<K, V> claim) {
    upkeep.dispatch(() -> store.announce(claim));
  }

  private void review() {
    forecast.refit();
    if (regrouping != null) {
      regrouping.review();
    }
  }

  /** Waits until the key's present holder, if it has one, gives up its claim. */
  public void awaitKey(K key) {
    Latch vacated = store.claims.vacated(key, keys.hash(key));
    if (vacated != null) {
      waits.await(vacated);
      lifetime.checkOpen();
    }
  }

  /** Needs no lock. Returns true if nothing in the hash's segment is claimed or being loaded. */
  public boolean isQuiet(int hash) {
    return segments.of(hash).isQuiet();
  }

  public long size() {
    return segments.size();
  }

  public long weight() {
    return budget.weight();
  }

  public long maxSize() {
    return budget.maxSize();
  }

  /** Returns the cache's share of a shared budget, or 0 if it is in none. */
  public long share() {
    return budget.shared() == null ? 0 : budget.maxSize();
  }

  private void leaveSharedBudget() {
    SharedBudget shared = budget.shared();
    if (shared != null) {
      shared.leave(budget);
    }
  }

  /** Gives the cache a bound of its own. */
  public void resize(long maxSize) {
    leaveSharedBudget();
    growthWarning.cancel();
    evictor.resize(maxSize);
    forecast.restart();
    review();
  }

  /** Once the lifetime has ended, removes everything, and fails or wakes all who wait. */
  public void close() {
    upkeep.stop();
    leaveSharedBudget();
    store.claims.wakeAll();
    loads.failAll();
    store.commits.clear(RemovalCause.CLOSED);
  }
}
