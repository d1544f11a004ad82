package dev.holdfast.core;

import dev.holdfast.core.entry.Entry;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One bound in bytes for several caches. Each has a {@linkplain Member#share share}, which limits
 * nothing while there is room. Once the budget is full, a cache at its share evicts its own
 * entries, and one below it grows at the expense of the cache that is furthest above. {@link
 * Sharing} moves the shares.
 *
 * <p>Writers do all of this, after their write and while they hold no lock. They evict only from
 * segments whose lock is free, and leave another cache's listeners and hooks to its own workers.
 */
public final class SharedBudget {
  /** The shares are revised this often while the budget's worth of bytes is inserted. */
  static final int ROUNDS = 64;

  private static final int REPORTS_PER_ROUND = 16;

  public final long total;

  private final AtomicLong weight = new AtomicLong();
  private final AtomicLong insertedSinceRound = new AtomicLong();
  private final List<Member> members = new CopyOnWriteArrayList<>();

  /** Guards the shares, and all that {@link Sharing} keeps in a member. */
  private final ReentrantLock sharing = new ReentrantLock();

  private volatile boolean roundIsDue;

  public SharedBudget(long total) {
    this.total = total;
  }

  void join(Member member) {
    sharing.lock();
    try {
      members.add(member);
      member.setShare(Sharing.leastShare(total, members.size()));
    } finally {
      sharing.unlock();
    }
  }

  void leave(Budget budget) {
    sharing.lock();
    try {
      budget.standAlone();
      members.removeIf(member -> member.budget == budget);
      recount();
    } finally {
      sharing.unlock();
    }
  }

  /** A write that races a cache's leaving can be miscounted, until this is next called. */
  private void recount() {
    weight.set(members.stream().mapToLong(member -> member.budget.weight()).sum());
  }

  void add(long change) {
    weight.addAndGet(change);
  }

  boolean wouldExceed(long change) {
    return change > total - weight.get();
  }

  /**
   * Returns whether a segment has inserted enough to be worth an atomic step, and takes note if so.
   */
  boolean noteInserted(long bytes) {
    if (bytes < total / ROUNDS / REPORTS_PER_ROUND) {
      return false;
    }
    if (insertedSinceRound.addAndGet(bytes) >= total / ROUNDS) {
      roundIsDue = true;
    }
    return true;
  }

  /** Revises the shares if that is due, and evicts until all fits. The written entry goes last. */
  void afterWrite(Budget writers, @Nullable Entry<?, ?> written) {
    if (roundIsDue && sharing.tryLock()) {
      try {
        roundIsDue = false;
        insertedSinceRound.set(0);
        recount();
        Sharing.revise(members, total);
      } finally {
        sharing.unlock();
      }
    }
    while (wouldExceed(0) && takeFromTheFullest(writers, written)) {
      // Each round has evicted something.
    }
  }

  /**
   * Passes over caches whose entries are pinned or locked; returns false if that is all of them.
   * What such a cache owes falls on others above their shares, and on the writer's own.
   */
  private boolean takeFromTheFullest(Budget writers, @Nullable Entry<?, ?> written) {
    Set<Member> tried = Set.of();
    boolean owed = false;
    while (true) {
      Member fullest = null;
      long most = Long.MIN_VALUE;
      for (Member member : members) {
        long held = member.budget.weight();
        long excess = held - member.share();
        boolean liable = !owed || excess > 0 || member.budget == writers;
        if (held > 0 && excess > most && liable && !tried.contains(member)) {
          fullest = member;
          most = excess;
        }
      }
      if (fullest == null) {
        return false;
      } else if (fullest.giveUp(Math.max(1, weight.get() - total), written)) {
        return true;
      }
      owed |= most > 0 && fullest.budget != writers;
      tried = tried.isEmpty() ? new HashSet<>() : tried;
      tried.add(fullest);
    }
  }
}
