package dev.holdfast.core;

import static java.util.Objects.requireNonNull;

import dev.holdfast.RemovalCause;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A slice of the cache with its own lock, table, policy and timer wheel. Every change to them is
 * made here, under the lock. No user code runs meanwhile but {@code equals} on keys: what a change
 * calls for, a release hook or an announcement, is noted as a chore and run after unlocking.
 */
final class Segment<K, V> {
  private static final Executor AT_ONCE = Runnable::run;
  private static final int SWEEP_BATCH = 256;

  final Core<K, V> core;
  final Table<K, Entry<K, V>> table;
  final Policy<K, V> policy;
  final int index;

  private final SegmentLock lock = new SegmentLock();
  private volatile @Nullable Claims<K, V> claims;
  private @Nullable TimerWheel<K, V> wheel;
  private @Nullable List<Runnable> chores;

  /** Written under the lock; the budget reads them without it, as hints. */
  long weight;

  long crowdedInsertions;

  /** The part of the weight that the budget knows of. Swapping equal weights never tells it. */
  private long reportedWeight;

  Segment(Core<K, V> core, int index, Sizing sizing) {
    this.core = core;
    this.index = index;
    this.table = new Table<>(core.keys);
    this.policy = sizing.newPolicy(lock);
  }

  void lock() {
    lock.lock();
  }

  void unlock() {
    unlock(AT_ONCE);
  }

  void unlock(Executor choreRunner) {
    List<Runnable> due = chores;
    try {
      if (weight != reportedWeight) {
        core.budget.add(weight - reportedWeight);
        reportedWeight = weight;
      }
    } finally {
      chores = null;
      lock.unlock();
    }
    if (due != null) {
      due.forEach(choreRunner::execute);
    }
  }

  /** Returns the segment's claims; call it without the lock unless they are known to exist. */
  Claims<K, V> claims() {
    Claims<K, V> existing = claims;
    if (existing != null) {
      return existing;
    }
    lock();
    try {
      return claimsLocked();
    } finally {
      unlock();
    }
  }

  private Claims<K, V> claimsLocked() {
    Claims<K, V> existing = claims;
    if (existing == null) {
      existing = new Claims<>(this);
      claims = existing;
    }
    return existing;
  }

  @Nullable Claim<K, V> claimOn(K key, int hash) {
    Claims<K, V> existing = claims;
    return existing == null ? null : existing.claimOn(key, hash);
  }

  /** Waits until the key's present claim, if it has one, is released. */
  void awaitKey(K key, int hash) {
    Claim<K, V> claim = claimOn(key, hash);
    if (claim != null) {
      claim.awaitRelease();
      core.checkOpen();
    }
  }

  /**
   * Puts {@code fresh}, or nothing, in the place of {@code old}, or of nothing, and overtakes any
   * load of the key. Returns false, changing nothing, if the slot's view is out of date.
   */
  boolean commit(LocalSlot<K, V> slot, @Nullable Entry<K, V> fresh, boolean loaded) {
    Claim<K, V> claim = slot.claim;
    Entry<K, V> old = slot.found;
    lock();
    try {
      if (claim == null ? isStale(slot) : loaded && claim.overtaken) {
        return false;
      }
      Claims<K, V> inFlight = claims;
      Load<K, V> load = inFlight == null ? null : inFlight.loadOn(slot.key, slot.hash);
      if (inFlight != null && load != null) {
        inFlight.overtake(load);
      }
      if (old == null || old.isRetired()) {
        insert(fresh, old);
        return true;
      }
      old.freeze();
      if (old.value() != slot.foundValue) {
        old.thaw();
        return false;
      }
      swap(old, fresh);
      return true;
    } finally {
      unlock(claim == null ? AT_ONCE : claim);
    }
  }

  private boolean isStale(LocalSlot<K, V> slot) {
    return claimOn(slot.key, slot.hash) != null
        || (slot.found == null ? table.find(slot.key, slot.hash) != null : slot.found.isRetired());
  }

  /** Adds an entry for an absent key, whose last entry may have been cleared while claimed. */
  private void insert(@Nullable Entry<K, V> fresh, @Nullable Entry<K, V> cleared) {
    if (fresh == null) {
      return;
    }
    if (cleared != null) {
      bequeath(cleared, fresh);
    }
    // A write that saw the cleared value counts as having come before the clear.
    RemovalCause refusal =
        cleared != null && !hasLapsed(cleared) ? cleared.cause() : refusal(fresh);
    if (refusal != null) {
      refuse(fresh, refusal);
      return;
    }
    if (core.budget.wouldExceed(fresh.weight())) {
      makeRoom(fresh.weight());
    }
    table.add(fresh);
    attach(fresh);
  }

  private void swap(Entry<K, V> frozen, @Nullable Entry<K, V> fresh) {
    RemovalCause refusal = fresh == null ? null : refusal(fresh);
    if (fresh == null || refusal != null) {
      table.remove(frozen);
      detach(frozen);
    } else {
      if (frozen.queue != Entry.NO_QUEUE && fresh.weight() > 0) {
        policy.queueOf(frozen).replace(frozen, fresh);
      }
      table.replace(frozen, fresh);
      detach(frozen);
      attach(fresh);
    }
    RemovalCause cause = fresh == null ? RemovalCause.REMOVED : RemovalCause.REPLACED;
    if (fresh != null) {
      bequeath(frozen, fresh);
    }
    retire(frozen, hasLapsed(frozen) ? RemovalCause.EXPIRED : cause);
    if (fresh != null && refusal != null) {
      refuse(fresh, refusal);
    }
  }

  /** Makes the new entry the old one's heir if they hold the same instance. */
  private static <K, V> void bequeath(Entry<K, V> old, Entry<K, V> fresh) {
    if (old.value() == fresh.value()) {
      fresh.pinAgain();
      old.newer = fresh;
    }
  }

  private @Nullable RemovalCause refusal(Entry<K, V> fresh) {
    if (core.isClosed()) {
      return RemovalCause.CLOSED;
    }
    return fresh.weight() > core.budget.limit() ? RemovalCause.EVICTED : null;
  }

  private void refuse(Entry<K, V> fresh, RemovalCause cause) {
    if (cause == RemovalCause.EVICTED) {
      core.counters.count(Counter.EVICTIONS);
    }
    fresh.freeze();
    retire(fresh, cause);
  }

  /** Enters an entry that is in the table into the weight, the policy and the wheel. */
  private void attach(Entry<K, V> entry) {
    weight += entry.weight();
    if (entry.queue == Entry.NO_QUEUE && entry.weight() > 0) {
      policy.add(entry, capacity());
    }
    if (entry instanceof TimedEntry<K, V> timed) {
      schedule(timed);
    }
  }

  private void detach(Entry<K, V> entry) {
    weight -= entry.weight();
    if (entry.queue != Entry.NO_QUEUE) {
      policy.queueOf(entry).remove(entry);
    }
    if (entry instanceof TimedEntry<K, V> timed) {
      TimerWheel.cancel(timed);
    }
  }

  private void remove(Entry<K, V> entry, RemovalCause cause) {
    table.remove(entry);
    detach(entry);
    entry.freeze();
    retire(entry, cause);
  }

  private void retire(Entry<K, V> frozen, RemovalCause cause) {
    if (frozen.retireFrozen(cause)) {
      bury(frozen);
    }
  }

  private void bury(Entry<K, V> dead) {
    if (core.releases.concern(dead)) {
      later(() -> core.releases.release(dead));
    }
  }

  private void later(Runnable chore) {
    if (chores == null) {
      chores = new ArrayList<>();
    }
    chores.add(chore);
  }

  private static boolean hasLapsed(Entry<?, ?> entry) {
    return entry instanceof TimedEntry<?, ?> timed && timed.hasLapsed();
  }

  /** Takes the lock and removes everything; loads in flight are overtaken. */
  void clear(RemovalCause cause) {
    lock();
    try {
      Claims<K, V> inFlight = claims;
      if (inFlight != null) {
        inFlight.overtakeAll();
      }
      for (Entry<K, V> entry : table) {
        detach(entry);
        entry.freeze();
        retire(entry, hasLapsed(entry) ? RemovalCause.EXPIRED : cause);
      }
      table.clear();
      wheel = null;
    } finally {
      unlock();
    }
  }

  // Eviction

  private long capacity() {
    return Math.max(core.budget.share(index), weight);
  }

  private void makeRoom(long incoming) {
    crowdedInsertions++;
    core.budget.noteCrowding(this);
    if (incoming > core.budget.share(index) - weight) {
      evict(incoming, null);
    }
  }

  /** Takes the lock and evicts, if the cache is over its bound; returns false if it could not. */
  boolean trim(@Nullable Entry<K, V> spared) {
    lock();
    try {
      return !core.budget.wouldExceed(0) || evict(0, spared);
    } finally {
      unlock();
    }
  }

  /** Evicts once, and then while both the cache and this segment are over; false if it cannot. */
  private boolean evict(long incoming, @Nullable Entry<K, V> spared) {
    long before = weight;
    long capacity = capacity();
    long goal = before - Math.max(1, (long) (policy.shrinkRatio() * (double) before));
    boolean setAside = false;
    try {
      while (weight > goal
          || (core.budget.wouldExceed(weight - reportedWeight + incoming)
              && incoming > core.budget.share(index) - weight)) {
        Entry<K, V> victim = policy.victim(capacity);
        if (victim == null) {
          break;
        } else if (victim == spared) {
          policy.queueOf(victim).remove(victim);
          setAside = true;
        } else {
          evict(victim);
        }
      }
    } finally {
      if (setAside) {
        policy.add(requireNonNull(spared), capacity);
      }
    }
    return weight < before;
  }

  private void evict(Entry<K, V> victim) {
    if (victim instanceof TimedEntry<K, V> timed
        && !core.deadlines.isLive(timed)
        && expire(timed, true)) {
      return;
    }
    if (victim.evictOrPark()) {
      policy.onEviction(victim);
      table.remove(victim);
      detach(victim);
      core.counters.count(Counter.EVICTIONS);
      bury(victim);
    } else {
      policy.queueOf(victim).remove(victim);
    }
  }

  /** Takes the lock and hands a parked entry back to the policy. */
  void unpark(Entry<K, V> entry) {
    lock();
    try {
      if (entry.unpark()) {
        policy.add(entry, capacity());
      }
    } finally {
      unlock();
    }
  }

  // Expiry

  private void schedule(TimedEntry<K, V> entry) {
    long time = entry.hasLapsed() ? core.deadlines.reclaimAt(entry) : entry.deadline();
    if (time != Clock.NEVER) {
      if (wheel == null) {
        wheel = new TimerWheel<>();
        later(core.upkeep::start);
      }
      wheel.schedule(entry, time);
    }
  }

  /** Takes the lock and moves an entry whose deadline has come forward. */
  void reschedule(TimedEntry<K, V> entry) {
    lock();
    try {
      if (!entry.isRetired()) {
        TimerWheel.cancel(entry);
        schedule(entry);
      }
    } finally {
      unlock();
    }
  }

  /** Takes the lock and expires a batch of what is due; returns true if there may be more. */
  boolean sweep(long now, Executor choreRunner) {
    if (wheel == null || !lock.lockSoon()) {
      return false;
    }
    try {
      TimerWheel<K, V> timers = wheel;
      if (timers == null) {
        return false;
      }
      timers.advance(now);
      for (int swept = 0; swept < SWEEP_BATCH; swept++) {
        TimedEntry<K, V> entry = timers.poll();
        if (entry == null) {
          return false;
        }
        if (entry.deadline() > now || !expire(entry, false)) {
          schedule(entry);
        }
      }
      return true;
    } finally {
      unlock(choreRunner);
    }
  }

  /** Lets an unclaimed entry lapse if it is due, and returns true if that removed it. */
  private boolean expire(TimedEntry<K, V> entry, boolean evenInGrace) {
    if (entry.pins() > 0 && claimOn(entry.key, entry.hash) != null) {
      return false;
    }
    if (core.lapse(entry) && core.owner.hearsExpiry()) {
      Claim<K, V> claim = claimsLocked().grant(entry.key, entry.hash, entry, null);
      later(() -> core.upkeep.announce(claim));
    }
    return reclaimIfLapsed(entry, evenInGrace);
  }

  /** Removes an entry that has lapsed and is past its grace period; returns whether it did. */
  boolean reclaimIfLapsed(Entry<K, V> entry, boolean evenInGrace) {
    if (!hasLapsed(entry)
        || entry.isRetired()
        || (!evenInGrace && core.deadlines.clock.isAhead(core.deadlines.reclaimAt(entry)))) {
      return false;
    }
    remove(entry, RemovalCause.EXPIRED);
    return true;
  }
}
