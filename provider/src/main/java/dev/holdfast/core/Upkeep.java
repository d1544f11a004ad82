package dev.holdfast.core;

import java.lang.ref.ReferenceQueue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;

/**
 * One cache's background duties: reclaiming what has expired, and noticing lost leases and
 * reservations. With housekeeping the {@link Housekeeper} finds the work and {@link Workers} run
 * any user code in it. Without, writers do both.
 */
final class Upkeep {
  private static final long WRITERS_PERIOD = 1L << TimerWheel.TICK_BITS;

  private final Core<?, ?> core;
  private final boolean housekeeping;
  private final Executor choreRunner;
  private final ReferenceQueue<Object> lost = new ReferenceQueue<>();
  private final Set<Watch> watching = ConcurrentHashMap.newKeySet();

  /** Set once there is something to do. */
  private volatile boolean started;

  private volatile boolean writersHelp;
  private volatile long nextWritersRound;

  Upkeep(Core<?, ?> core, boolean housekeeping) {
    this.core = core;
    this.housekeeping = housekeeping;
    this.choreRunner = housekeeping ? this::dispatch : Runnable::run;
  }

  void start() {
    if (started) {
      return;
    }
    if (housekeeping) {
      Housekeeper.add(this);
      if (core.isClosed()) {
        stop();
      }
    } else {
      writersHelp = true;
    }
    started = true;
  }

  void stop() {
    if (housekeeping) {
      Housekeeper.remove(this);
    }
  }

  Watch watch(Object handle, Runnable ifLost) {
    start();
    Watch watch = new Watch(handle, lost, watching, ifLost);
    watching.add(watch);
    return watch;
  }

  /** Has an expiry announced, where a listener that blocks holds up nothing else if possible. */
  void announce(Claim<?, ?> ownerless) {
    if (housekeeping && !core.workers.isWorker(Thread.currentThread())) {
      dispatch(ownerless::runIfOwnerless);
    } else {
      ownerless.runIfOwnerless();
    }
  }

  private void dispatch(Runnable chore) {
    core.workers.execute(chore);
  }

  void afterWrite() {
    if (writersHelp) {
      takeTurn();
    }
  }

  private void takeTurn() {
    long now = core.deadlines.clock.now();
    if (now >= nextWritersRound) {
      nextWritersRound = Clock.add(now, WRITERS_PERIOD - now % WRITERS_PERIOD);
      while (sweep()) {
        // Each round holds each lock for one batch.
      }
    }
    noticeLost();
  }

  void whileWaiting() {
    if (writersHelp) {
      noticeLost();
    }
  }

  /** Does a bounded amount of work for the housekeeper; returns true if there may be more. */
  boolean work() {
    try {
      noticeLost();
      return sweep();
    } catch (Throwable e) {
      Log.warn(core.name, "housekeeping failed, and will be tried again", e);
      return false;
    }
  }

  private boolean sweep() {
    long now = core.deadlines.clock.now();
    boolean more = false;
    for (Segment<?, ?> segment : core.segments) {
      more |= segment.expirer.sweep(now, choreRunner);
    }
    return more;
  }

  private void noticeLost() {
    while (lost.poll() instanceof Watch watch) {
      choreRunner.execute(watch::fire);
    }
  }
}
