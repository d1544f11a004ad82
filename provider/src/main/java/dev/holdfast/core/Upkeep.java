package dev.holdfast.core;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.Timing;
import dev.holdfast.runtime.Backlog;
import dev.holdfast.runtime.Housekeeper;
import dev.holdfast.runtime.Lifetime;
import dev.holdfast.runtime.Log;
import java.lang.ref.ReferenceQueue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One cache's standing duties: staying within its bound, reclaiming what has expired, and noticing
 * lost leases and reservations. Writers see to the first. With housekeeping the {@link Housekeeper}
 * finds the rest, and workers run any user code in it. Without, writers do that too.
 */
public final class Upkeep<K, V> implements Housekeeper.Client {
  private final Lifetime lifetime;
  private final Budget budget;
  private final Evictor<K, V> evictor;
  private final Sweeper<K, V> sweeper;
  private final GrowthWarning growthWarning;
  private final Clock clock;
  private final Backlog backlog;
  private final boolean housekeeping;
  private final ReferenceQueue<Object> lost = new ReferenceQueue<>();
  private final Set<Watch> watching = ConcurrentHashMap.newKeySet();

  /** Set once there is something to do. */
  private volatile boolean started;

  Upkeep(
      Lifetime lifetime,
      Budget budget,
      Evictor<K, V> evictor,
      Sweeper<K, V> sweeper,
      GrowthWarning growthWarning,
      Timing timing,
      Backlog backlog) {
    this.lifetime = lifetime;
    this.budget = budget;
    this.evictor = evictor;
    this.sweeper = sweeper;
    this.growthWarning = growthWarning;
    this.clock = timing.clock();
    this.housekeeping = timing.housekeeping();
    this.backlog = backlog;
  }

  void start() {
    if (!started && housekeeping) {
      Housekeeper.add(this);
      if (lifetime.isClosed()) {
        stop();
      }
    }
    started = true;
  }

  void stop() {
    if (housekeeping) {
      Housekeeper.remove(this);
    }
  }

  /** Hears that a timer goes off at that time. */
  void noteTimer(long time) {
    if (sweeper.noteTimer(time)) {
      wakeIn(housekeeping ? clock.sleepUntil(time) : 0);
    }
  }

  /** Runs the action if the handle is garbage-collected before the watch is cancelled. */
  public Watch watch(Object handle, Runnable ifLost) {
    Watch watch = new Watch(handle, lost, watching, ifLost);
    watching.add(watch);
    wakeIn(Housekeeper.PERIOD);
    return watch;
  }

  private void wakeIn(long delay) {
    if (!started) {
      start();
    }
    if (housekeeping) {
      Housekeeper.wakeIn(delay);
    }
  }

  /** Runs user code that the calling thread did not ask for, where it holds up least. */
  void dispatch(Runnable chore) {
    if (housekeeping && !backlog.workers.isWorker()) {
      backlog.execute(chore);
    } else {
      chore.run();
    }
  }

  /** Returns whether user code is better left to a worker by a writer that must not block. */
  public boolean prefersWorkers() {
    return housekeeping || sweeper.isDue();
  }

  /** What every write owes the cache once it holds no lock and no claim. */
  void afterWrite(@Nullable Entry<K, V> written) {
    afterOverwrite();
    if (budget.wouldExceedLimit(0) || budget.shared() != null) {
      evictor.trim(written);
    }
    growthWarning.check();
  }

  /** The same, for a write that changed no weight. */
  void afterOverwrite() {
    if (!housekeeping && started) {
      sweeper.sweepHere();
      noticeLost();
    }
  }

  @Override
  public long work() {
    try {
      noticeLost();
      long sleep = sweeper.sweepInBackground();
      return watching.isEmpty() ? sleep : Math.min(sleep, Housekeeper.PERIOD);
    } catch (Throwable e) {
      Log.warn(lifetime.name, "housekeeping failed, and will be tried again", e);
      return Housekeeper.PERIOD;
    }
  }

  void noticeLost() {
    while (lost.poll() instanceof Watch watch) {
      dispatch(watch::fire);
    }
  }
}
