package dev.holdfast.runtime;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The one thread that all caches share. It keeps a coarse clock, and gives the caches a round of
 * upkeep when one of them has asked for it, so those with nothing due cost it nothing. It runs no
 * listener or hook, so nothing can block it. It starts with the first cache that needs it and ends
 * when the last of them closes.
 */
public final class Housekeeper {
  /** The time between ticks, and the least that a client need ask for. */
  public static final long PERIOD = TimeUnit.MILLISECONDS.toNanos(200);

  /** How far {@link #horizon} is ahead of the last tick. */
  public static final long MARGIN = TimeUnit.SECONDS.toNanos(3);

  private static final long NEVER = Long.MAX_VALUE;
  private static final long ORIGIN = System.nanoTime();
  private static final Object LOCK = new Object();

  /** Changed under {@link #LOCK}, like {@link #running} and {@link #horizon}. */
  private static final Set<Client> CLIENTS = ConcurrentHashMap.newKeySet();

  private static volatile @Nullable Housekeeper running;
  private static volatile long horizon = NEVER;

  private final Thread thread = Threads.create("holdfast-housekeeper", this::run, null, null);
  private final AtomicLong nextRound = new AtomicLong();

  /** A cache's upkeep. */
  public interface Client {
    /** Does a bounded amount of work, and returns the nanoseconds until there may be more. */
    long work();
  }

  private Housekeeper() {}

  /** Returns the system's time, in nanoseconds from 0. */
  public static long now() {
    return System.nanoTime() - ORIGIN;
  }

  /** Returns a time that is still to come unless the thread is held up; none if it is not run. */
  public static long horizon() {
    return horizon;
  }

  public static void add(Client client) {
    synchronized (LOCK) {
      if (running == null) {
        Housekeeper housekeeper = new Housekeeper();
        housekeeper.thread.start();
        running = housekeeper;
      }
      CLIENTS.add(client);
    }
  }

  public static void remove(Client client) {
    Thread ending;
    synchronized (LOCK) {
      if (!CLIENTS.remove(client) || !CLIENTS.isEmpty()) {
        return;
      }
      ending = requireNonNull(running).thread;
      running = null;
      horizon = NEVER;
    }
    LockSupport.unpark(ending);
    Threads.join(List.of(ending), System.nanoTime() + TimeUnit.SECONDS.toNanos(1));
  }

  /** Asks for a round at the first tick after the delay. */
  public static void wakeIn(long delay) {
    Housekeeper housekeeper = running;
    if (housekeeper != null) {
      housekeeper.bringForward(delay);
    }
  }

  private void bringForward(long delay) {
    long now = now();
    if (delay < nextRound.get() - now) {
      nextRound.accumulateAndGet(now + delay, Math::min);
    }
  }

  private void run() {
    while (tick()) {
      long nap = PERIOD;
      try {
        if (now() >= nextRound.get()) {
          nap = Math.min(nap, round());
        }
      } catch (OutOfMemoryError e) {
        nextRound.set(0); // The clock must go on, and the round be tried again.
      }
      Thread.interrupted(); // Only closing ends this thread, and a set flag would end the nap.
      LockSupport.parkNanos(nap);
    }
  }

  /** A method of its own, so that no local variable keeps a closed cache alive during the nap. */
  private long round() {
    nextRound.set(NEVER);
    long delay = NEVER;
    for (Client client : CLIENTS) {
      delay = Math.min(delay, client.work());
    }
    bringForward(delay);
    return delay;
  }

  private boolean tick() {
    synchronized (LOCK) {
      if (running == this) {
        horizon = now() + MARGIN;
      }
      return running == this;
    }
  }
}
