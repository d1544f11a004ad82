package dev.holdfast.tiers.cache;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.jcache.Parts;
import dev.holdfast.runtime.Backlog;
import dev.holdfast.runtime.Housekeeper;
import dev.holdfast.runtime.Lifetime;
import dev.holdfast.runtime.Log;
import dev.holdfast.tiers.records.Dues;
import dev.holdfast.tiers.records.TierRecord;
import java.util.Comparator;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Takes expired entries out of a tier. That reads the disk and may run listeners, so the
 * housekeeper only notices that some are due and leaves them to a worker. Without housekeeping,
 * writers see to it.
 */
final class Expiries<K> implements Housekeeper.Client {
  /** The most that a writer takes out, give or take a batch. */
  private static final int WRITERS_TURN = 256;

  private final Lifetime lifetime;
  private final Entries<K, ?> entries;
  private final Dues dues;
  private final Consumer<K> expirer;
  private final Backlog backlog;
  private final boolean housekeeping;
  private final AtomicBoolean registered = new AtomicBoolean();

  /** The threads that are at it. A listener's own write must not sweep inside their sweep. */
  private final Set<Thread> sweeping = ConcurrentHashMap.newKeySet();

  /** Those that were due before their deadline, as {@link TierClock} allows. */
  private final Queue<TierRecord> early =
      new PriorityBlockingQueue<>(1, Comparator.comparingLong(TierRecord::deadline));

  /** Whether an entry has been dealt with since the housekeeper last looked. */
  private volatile boolean progressed;

  Expiries(Parts<K, ?> parts, Entries<K, ?> entries, Consumer<K> expirer) {
    this.lifetime = parts.lifetime;
    this.entries = entries;
    this.dues = entries.tier.dues;
    this.expirer = expirer;
    this.backlog = parts.backlog;
    this.housekeeping = parts.configuration.isHousekeeping();
  }

  /** Call it once the listeners are there to hear of what expired while no process ran. */
  void start() {
    if (housekeeping) {
      dues.whenEarlier(this::wake);
      wake();
    }
  }

  private void wake() {
    long sleep = dues.sleep();
    if (sleep != Clock.NEVER) {
      if (registered.compareAndSet(false, true)) {
        Housekeeper.add(this);
        if (lifetime.isClosed()) {
          stop();
        }
      }
      Housekeeper.wakeIn(sleep);
    }
  }

  void stop() {
    Housekeeper.remove(this);
  }

  /** A sweep that a listener has blocked is joined by another. */
  @Override
  public long work() {
    try {
      if (hasWork() && (sweeping.isEmpty() || !progressed) && !backlog.isBusy()) {
        backlog.execute(() -> sweep(Long.MAX_VALUE));
      }
      progressed = false;
      return sweeping.isEmpty() && early.isEmpty()
          ? Math.max(Housekeeper.PERIOD, dues.sleep())
          : Housekeeper.PERIOD;
    } catch (Throwable e) {
      Log.warn(lifetime.name, "housekeeping failed, and will be tried again", e);
      return Housekeeper.PERIOD;
    }
  }

  void afterWrite() {
    if (!housekeeping && hasWork()) {
      sweep(WRITERS_TURN);
    }
  }

  private boolean hasWork() {
    TierRecord next = early.peek();
    return dues.areAny() || (next != null && !entries.clock.isAhead(next.deadline()));
  }

  private void expire(TierRecord record) {
    if (entries.clock.isAhead(record.deadline())) {
      early.add(record);
    } else {
      Optional.ofNullable(entries.keyOf(record)).ifPresent(expirer);
    }
  }

  private void sweep(long most) {
    if (!sweeping.add(Thread.currentThread())) {
      return;
    }
    try {
      for (long done = 0; done < most && hasWork() && !backlog.isBusy(); ) {
        for (TierRecord record :
            dues.areAny() ? dues.take() : Stream.ofNullable(early.poll()).toList()) {
          expire(record);
          progressed = true;
          done++;
        }
      }
    } catch (IllegalStateException e) {
      if (!lifetime.isClosed()) {
        throw e;
      }
    } finally {
      sweeping.remove(Thread.currentThread());
    }
  }
}
