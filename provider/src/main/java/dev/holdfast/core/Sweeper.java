package dev.holdfast.core;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.runtime.Backlog;
import dev.holdfast.runtime.Housekeeper;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Sees to one cache's timers when they are due, and no sooner. It works in short batches, and
 * however much has expired it holds up no call for long.
 */
final class Sweeper<K, V> {
  /** The most timers in one hold of a lock: the housekeeper's, and a writer's, who runs hooks. */
  private static final int BATCH = 256;

  private static final int WRITERS_BATCH = 4;

  /** The most timers in one turn. */
  private static final int TURN = 4096;

  /** A writer ends its turn sooner if the listeners and hooks take this long. */
  private static final long WRITERS_TURN = TimeUnit.MILLISECONDS.toNanos(50);

  /** The same, once one turn has not been enough. */
  private static final long WRITERS_LATER_TURN = TimeUnit.MILLISECONDS.toNanos(1);

  /** How long the housekeeper leaves a cache whose workers are busy. */
  private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(5);

  private final Segments<K, V> segments;
  private final Expirer<K, V> expirer;
  private final Clock clock;
  private final Backlog backlog;

  /** No timer goes off before this. */
  private final AtomicLong dueAt = new AtomicLong(Clock.NEVER);

  /** The writers that are sweeping. A listener's own write must not sweep inside their sweep. */
  private final Set<Thread> sweeping = ConcurrentHashMap.newKeySet();

  /** Whether a writer has had a whole turn and the timers are not yet up to date. */
  private volatile boolean behind;

  /** The size beyond which the housekeeper does not wait for busy workers, or 0. */
  private long toleratedSize;

  /** Where the next batch is looked for. Races only repeat or put off a look. */
  private int next;

  Sweeper(Segments<K, V> segments, Expirer<K, V> expirer, Clock clock, Backlog backlog) {
    this.segments = segments;
    this.expirer = expirer;
    this.clock = clock;
    this.backlog = backlog;
  }

  /** Notes that a timer goes off then; returns true if that is sooner than was known. */
  boolean noteTimer(long time) {
    return time < dueAt.get() && time < dueAt.getAndAccumulate(time, Math::min);
  }

  boolean isDue() {
    long time = dueAt.get();
    return time != Clock.NEVER && time <= clock.now();
  }

  /** Takes a turn for the housekeeper, and returns how long that may then sleep. */
  long sweepInBackground() {
    boolean more = isDue();
    for (int swept = 0; more && swept < TURN; swept += BATCH) {
      if (mustPause()) {
        return PAUSE;
      }
      more = sweepBatch(BATCH, backlog);
    }
    if (more) {
      return 0;
    }
    toleratedSize = 0;
    return Math.max(Housekeeper.PERIOD, clock.sleepUntil(dueAt.get()));
  }

  /**
   * Expired entries wait in the table, not in the backlog, where they would hold writers back. Only
   * if the cache doubles meanwhile is it the writers who outrun the listeners, and must be slowed.
   */
  private boolean mustPause() {
    if (!backlog.isBusy() || !expirer.runsUserCode()) {
      return false;
    }
    if (toleratedSize == 0) {
      toleratedSize = 2 * segments.size() + TURN;
    }
    return segments.size() <= toleratedSize;
  }

  /** Takes a writer's turn, if one is due. */
  void sweepHere() {
    if (!isDue() || !sweeping.add(Thread.currentThread())) {
      return;
    }
    try {
      long turn = behind ? WRITERS_LATER_TURN : WRITERS_TURN;
      behind = true;
      long began = System.nanoTime();
      boolean more;
      int swept = 0;
      do {
        more = sweepBatch(WRITERS_BATCH, Segment.AT_ONCE);
        swept += WRITERS_BATCH;
      } while (more && swept < TURN && System.nanoTime() - began < turn);
      behind = more;
    } finally {
      sweeping.remove(Thread.currentThread());
    }
  }

  /** Deals with so many timers and returns true, or with all that are due. */
  private boolean sweepBatch(int most, Executor choreRunner) {
    long now = clock.now();
    Segment<K, V>[] all = segments.all();
    int first = next;
    int left = most;
    for (int i = first; i < first + all.length; i++) {
      Segment<K, V> segment = all[i % all.length];
      if (lock(segment)) {
        try {
          left -= expirer.sweep(segment, now, left);
        } finally {
          segment.unlock(choreRunner);
        }
      }
      if (left == 0) {
        next = (i + 1) % all.length;
        return true;
      }
    }
    findNextTimer();
    return false;
  }

  /** A timer that is set meanwhile is either seen here or noted afterwards. */
  private void findNextTimer() {
    dueAt.set(Clock.NEVER);
    for (Segment<K, V> segment : segments.all()) {
      long time = 0;
      if (lock(segment)) {
        time = segment.timers == null ? Clock.NEVER : segment.timers.nextTime();
        segment.lock.unlock();
      }
      noteTimer(time);
    }
  }

  /** A key's {@code equals} may be blocking under the lock, and must not stop the housekeeper. */
  private static boolean lock(Segment<?, ?> segment) {
    return segment.lock.lockSoon() && segment.lock.keepIfCurrent();
  }
}
