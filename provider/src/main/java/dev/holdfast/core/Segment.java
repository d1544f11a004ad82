package dev.holdfast.core;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.entry.Deadlines;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.TimedEntry;
import dev.holdfast.core.entry.Timers;
import dev.holdfast.core.policy.Policy;
import dev.holdfast.core.table.Keys;
import dev.holdfast.core.table.Tables;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One or more of a cache's tables under one lock, with one policy and one set of timers. It keeps
 * those three in step. All here is guarded by the lock, which {@link Segments} takes.
 *
 * <p>No user code runs under the lock but key comparison and an injected clock: what a change calls
 * for, a hook or an announcement, is noted as a chore and run after unlocking.
 */
final class Segment<K, V> {
  static final Executor AT_ONCE = Runnable::run;

  /** The fewest insertions between two looks at how the segments are grouped. */
  private static final int REVIEW_INTERVAL = 64;

  /** After this many waits for the lock, more segments may be worth their memory. */
  private static final int CONTENDED = 64;

  /**
   * What the segments of one cache share.
   *
   * @param hotMarks each table's {@link Policy#hotMark}, where readers find it
   * @param onTimer hears, outside the lock, of a time at which a timer goes off
   * @param onReview is asked now and then, outside the lock, to consider regrouping
   */
  @SuppressWarnings("ArrayRecordComponent") // It is shared on purpose, and never compared.
  record Shared<K, V>(
      Tables<K, Entry<K, V>> tables,
      Keys<K> keys,
      Sizing sizing,
      Budget budget,
      Deadlines deadlines,
      int[] hotMarks,
      ClaimBoard<K, V> board,
      LongConsumer onTimer,
      Runnable onReview) {}

  final SegmentLock lock = new SegmentLock();
  final Policy<K, V> policy;

  /** This segment's tables are those from the first up to the end, exclusive. */
  final int firstTable;

  final int endTable;

  // These five are also read without the lock, as hints.
  long weight;
  int size;
  int weightless;
  long evictions;
  long share;

  /** Kept by {@link Shares}, like the share. */
  long demandAtLastSharing;

  /** Null until some entry has a deadline. */
  @Nullable Timers<K, V> timers;

  /** Null until a key is first claimed or loaded. */
  @Nullable InFlight<K, V> inFlight;

  /** Null until a value is first referred to from outside the table. */
  @Nullable References<K, V> references;

  private final Shared<K, V> shared;
  private final Tables<K, Entry<K, V>> tables;

  /** The part of the weight that the budget knows of. Swapping equal weights never tells it. */
  private long reportedWeight;

  /** The weight of the insertions that a shared budget has yet to hear of. */
  private long inserted;

  private int hotMark = Policy.NO_MARK;
  private int insertionsToReview = REVIEW_INTERVAL;
  private long timerToReport = Clock.NEVER;
  private @Nullable List<Runnable> chores;

  Segment(Shared<K, V> shared, int index, int count) {
    this.shared = shared;
    this.tables = shared.tables;
    this.policy = shared.sizing.newPolicy(lock);
    this.firstTable = index * (tables.count() / count);
    this.endTable = firstTable + tables.count() / count;
    this.share = shared.budget.equalShare(index, count);
  }

  void unlock() {
    unlock(AT_ONCE);
  }

  void unlock(Executor choreRunner) {
    if (weight != reportedWeight) {
      shared.budget.add(weight - reportedWeight);
      reportedWeight = weight;
    }
    if (chores == null && timerToReport == Clock.NEVER && lock.contentions != CONTENDED) {
      lock.unlock();
    } else {
      unlockAndReport(choreRunner);
    }
  }

  private void unlockAndReport(Executor choreRunner) {
    List<Runnable> due;
    long timer = timerToReport;
    try {
      if (lock.contentions == CONTENDED) {
        lock.contentions++;
        later(shared.onReview);
      }
      due = chores;
      chores = null;
      timerToReport = Clock.NEVER;
    } finally {
      lock.unlock();
    }
    if (due != null) {
      due.forEach(choreRunner::execute);
    }
    if (timer != Clock.NEVER) {
      shared.onTimer.accept(timer);
    }
  }

  /** Notes something to do after unlocking. It does not throw. */
  void later(Runnable chore) {
    if (chores == null) {
      chores = new ArrayList<>();
    }
    chores.add(chore);
  }

  /** Returns, as a hint, whether threads have often had to wait for the lock. */
  boolean isContended() {
    return lock.contentions >= CONTENDED;
  }

  /** Returns the change in weight that the budget will hear of at unlocking. */
  long unreportedWeight() {
    return weight - reportedWeight;
  }

  /** Returns the room that the policy divides. */
  long capacity() {
    return Math.max(share, weight);
  }

  InFlight<K, V> inFlight() {
    if (inFlight == null) {
      inFlight = new InFlight<>(shared.keys, sharedBits());
    }
    return inFlight;
  }

  References<K, V> references() {
    if (references == null) {
      references = new References<>(shared.keys);
    }
    return references;
  }

  References.@Nullable Count<K, V> referencesTo(Entry<K, V> entry) {
    return references == null ? null : references.find(entry);
  }

  /** Returns the key's claim, which it files if that was a {@linkplain LightClaims light} one. */
  @Nullable Claim<K, V> claimOn(K key, int hash) {
    Claim<K, V> claim = filedClaimOn(key, hash);
    return claim == null && shared.board.isInUse()
        ? shared.board.fileFor(find(key, hash), this)
        : claim;
  }

  @Nullable Claim<K, V> claimOn(Entry<K, V> entry) {
    Claim<K, V> claim = filedClaimOn(entry.key, entry.hash);
    return claim == null ? shared.board.fileFor(entry, this) : claim;
  }

  private @Nullable Claim<K, V> filedClaimOn(K key, int hash) {
    return inFlight == null ? null : inFlight.claims.find(key, hash);
  }

  /** Files the caller's own claim, if that is still a light one. */
  void file(Claim<K, V> own) {
    var unused = shared.board.file(own, this);
  }

  /** Files the light claims on this segment's keys, for a caller who deals with all its claims. */
  void fileAll() {
    shared.board.forEachFound(
        found -> {
          int table = Keys.index(found.hash, tables.count());
          if (table >= firstTable && table < endTable) {
            var unused = claimOn(found);
          }
        });
  }

  /** Needs no lock. All that was done under a claim that has gone is then visible to the caller. */
  boolean hasNoClaims() {
    InFlight<K, V> books = inFlight;
    boolean none = books == null || books.claims.size() == 0;
    VarHandle.acquireFence();
    return none;
  }

  /**
   * The same for loads too. A load that turns into a claim is both for a moment, so it comes first.
   */
  boolean isQuiet() {
    InFlight<K, V> books = inFlight;
    boolean noLoads = books == null || books.loads.size() == 0;
    VarHandle.acquireFence();
    return noLoads && hasNoClaims();
  }

  @Nullable Load<K, V> loadOn(K key, int hash) {
    return inFlight == null ? null : inFlight.loads.find(key, hash);
  }

  @Nullable Entry<K, V> find(K key, int hash) {
    return tables.find(key, hash);
  }

  /** Adds an entry whose key is absent, or nothing if that fails. */
  void add(Entry<K, V> entry) {
    try {
      attach(entry);
      tables.add(entry);
    } catch (RuntimeException | Error e) {
      detach(entry);
      throw e;
    }
    SharedBudget pool = shared.budget.shared();
    if (pool != null) {
      inserted += entry.weight();
      inserted = pool.noteInserted(inserted) ? 0 : inserted;
    }
    if (--insertionsToReview == 0) {
      insertionsToReview = Math.max(REVIEW_INTERVAL, size / 4);
      later(shared.onReview);
      if (timers != null) {
        timers.fit(size);
      }
    }
  }

  /** Gives a new entry the place of the key's old one, in the policy too. */
  void replace(Entry<K, V> old, Entry<K, V> fresh) {
    tables.replace(old, fresh);
    if (old.isQueued() && fresh.weight() > 0) {
      policy.queueOf(old).replace(old, fresh);
    }
    detach(old);
    attach(fresh);
  }

  void remove(Entry<K, V> entry) {
    tables.remove(entry);
    detach(entry);
  }

  /** Removes all entries, and passes each on. */
  void clear(Consumer<Entry<K, V>> removed) {
    for (int table = firstTable; table < endTable; table++) {
      tables.forEachIn(
          table,
          entry -> {
            detach(entry);
            removed.accept(entry);
          });
      tables.clear(table);
    }
    timers = null;
  }

  /**
   * Takes over the books on its tables' entries from the segments that had them, but the policy.
   */
  void takeOver() {
    for (int table = firstTable; table < endTable; table++) {
      tables.forEachIn(
          table,
          entry -> {
            count(entry, 1);
            schedule(entry);
          });
    }
    if (timers != null) {
      timers.fit(size);
    }
    reportedWeight = weight;
  }

  private void attach(Entry<K, V> entry) {
    count(entry, 1);
    if (!entry.isQueued() && entry.weight() > 0) {
      admit(entry);
    }
    schedule(entry);
  }

  private void detach(Entry<K, V> entry) {
    count(entry, -1);
    if (entry.isQueued()) {
      dequeue(entry);
    }
  }

  private void count(Entry<K, V> entry, int change) {
    weight += change * entry.weight();
    size += change;
    if (entry.weight() == 0) {
      weightless += change;
    }
  }

  /** Lets go of what it keeps for more entries than it has. */
  void shrink() {
    for (int table = firstTable; table < endTable; table++) {
      tables.shrink(table);
    }
    policy.shrink();
  }

  /** Hands an entry to the policy. */
  void admit(Entry<K, V> entry) {
    policy.add(entry, capacity());
    if (hotMark != policy.hotMark()) {
      publishHotMark();
    }
  }

  void publishHotMark() {
    hotMark = policy.hotMark();
    Arrays.fill(shared.hotMarks, firstTable, endTable, hotMark);
  }

  /** Takes an entry from the policy. */
  void dequeue(Entry<K, V> entry) {
    policy.queueOf(entry).remove(entry);
  }

  /** Sees to it that the entry's deadline, if it has one, is noticed. */
  void schedule(Entry<K, V> entry) {
    if (entry instanceof TimedEntry<K, V> timed && timed.deadline() != Clock.NEVER) {
      if (timers == null) {
        timers =
            new Timers<>(
                tables,
                shared.deadlines,
                tables.firstHashOf(firstTable),
                Integer.SIZE - sharedBits());
        timers.fit(size);
      }
      timerToReport = Math.min(timerToReport, timers.schedule(timed));
    }
  }

  /** Returns the number of top bits in which this segment's hashes agree. */
  private int sharedBits() {
    return Integer.numberOfTrailingZeros(tables.count() / (endTable - firstTable));
  }
}
