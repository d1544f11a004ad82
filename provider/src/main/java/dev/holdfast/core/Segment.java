package dev.holdfast.core;

import dev.holdfast.RemovalCause;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A slice of the cache with its own lock, table, policy and timer wheel. Writes are committed here;
 * its {@link Evictor} and {@link Expirer} take entries out. No user code runs under the lock but
 * {@code equals} on keys: what a change calls for, a release hook or an announcement, is noted as a
 * chore and run after unlocking.
 */
final class Segment<K, V> {
  private static final Executor AT_ONCE = Runnable::run;

  final Core<K, V> core;
  final Table<K, Entry<K, V>> table;
  final Policy<K, V> policy;
  final Evictor<K, V> evictor;
  final Expirer<K, V> expirer = new Expirer<>(this);
  final int index;

  private final SegmentLock lock = new SegmentLock();
  private volatile @Nullable Claims<K, V> claims;

  private @Nullable List<Runnable> chores;

  /** Written under the lock; the budget reads it without, as a hint. */
  long weight;

  /** The part of the weight that the budget knows of. Swapping equal weights never tells it. */
  private long reportedWeight;

  Segment(Core<K, V> core, int index, Sizing sizing) {
    this.core = core;
    this.index = index;
    this.table = new Table<>(core.keys, buckets -> core.directory.publish(index, buckets));
    this.policy = sizing.newPolicy(lock);
    this.evictor = new Evictor<>(this);
  }

  void lock() {
    lock.lock();
  }

  /** Waits a few milliseconds at most, for a thread that has other duties. */
  boolean lockSoon() {
    return lock.lockSoon();
  }

  void unlock() {
    unlock(AT_ONCE);
  }

  void unlock(Executor choreRunner) {
    List<Runnable> due = chores;
    chores = null;
    try {
      if (weight != reportedWeight) {
        core.budget.add(weight - reportedWeight);
        reportedWeight = weight;
      }
      lock.unlock();
    } catch (StackOverflowError e) {
      lock.held = false; // The one way to unlock that calls nothing.
      throw e;
    }
    if (due != null) {
      due.forEach(choreRunner::execute);
    }
  }

  /** Returns the segment's claims, to a caller who does not hold the lock or has a claim. */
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

  Claims<K, V> claimsLocked() {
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
        return published();
      }
      old.freeze();
      if (old.value() != slot.foundValue) {
        old.thaw();
        return false;
      }
      swap(old, fresh);
      return published();
    } finally {
      unlock(claim == null ? AT_ONCE : claim);
    }
  }

  /** Takes the lock and adds an entry, unless its key is present or anything is in flight here. */
  boolean tryInsert(Entry<K, V> fresh) {
    lock();
    try {
      Claims<K, V> inFlight = claims;
      if ((inFlight != null && inFlight.size() > 0) || table.find(fresh.key, fresh.hash) != null) {
        return false;
      }
      insert(fresh, null);
      return published();
    } finally {
      unlock();
    }
  }

  /** Orders a change before its thread's next read, which unlocking does not, and returns true. */
  private static boolean published() {
    VarHandle.fullFence();
    return true;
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
        cleared != null && !cleared.hasLapsed() ? cleared.cause() : refusal(fresh);
    if (refusal != null) {
      refuse(fresh, refusal);
      return;
    }
    evictor.makeRoom(fresh.weight());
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
    retire(frozen, frozen.hasLapsed() ? RemovalCause.EXPIRED : cause);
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
      evictor.admit(entry);
    }
    if (entry instanceof TimedEntry<K, V> timed) {
      expirer.schedule(timed);
    }
  }

  void detach(Entry<K, V> entry) {
    weight -= entry.weight();
    if (entry.queue != Entry.NO_QUEUE) {
      policy.queueOf(entry).remove(entry);
    }
    if (entry instanceof TimedEntry<K, V> timed) {
      TimerWheel.cancel(timed);
    }
  }

  void remove(Entry<K, V> entry, RemovalCause cause) {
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

  void bury(Entry<K, V> dead) {
    if (core.releases.concern(dead)) {
      later(() -> core.releases.release(dead));
    }
  }

  void later(Runnable chore) {
    if (chores == null) {
      chores = new ArrayList<>();
    }
    chores.add(chore);
  }

  /** Returns the change in weight that the budget will hear of at unlocking. */
  long unreportedWeight() {
    return weight - reportedWeight;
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
        retire(entry, entry.hasLapsed() ? RemovalCause.EXPIRED : cause);
      }
      table.clear();
      expirer.clear();
    } finally {
      unlock();
    }
  }
}
