package dev.holdfast.redis.client;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Semaphore;

/**
 * The heartbeat. Each round asks where the masters are, connects to those that have no link, and
 * sends a beat down every link. Trouble brings the next round forward.
 */
final class Keeper implements Runnable {
  private static final System.Logger LOG = System.getLogger("dev.holdfast.redis");
  private static final long SHORTEST_PAUSE = MILLISECONDS.toNanos(60);

  private final RedisUrl url;
  private final Locator locator;
  private final Links links;
  private final Semaphore wakeUps;

  /** The masters whose loss has been logged. */
  private final Set<Address> missed = new HashSet<>();

  private boolean blind;
  private volatile Layout layout;

  /** Finds the masters, and returns once it has tried to connect to each. */
  Keeper(RedisUrl url, Locator locator, Links links, Semaphore wakeUps)
      throws Trouble, InterruptedException {
    this.url = url;
    this.locator = locator;
    this.links = links;
    this.wakeUps = wakeUps;
    this.layout = locator.locate(null);
    layout.masters.forEach(links::ensure);
    for (Address master : layout.masters) {
      try {
        links.to(master);
      } catch (Trouble e) {
        if (!layout.isCluster()) {
          throw e;
        }
      }
    }
  }

  Layout layout() {
    return layout;
  }

  /** Runs until it is interrupted. */
  @Override
  public void run() {
    long period = url.heartbeat.toNanos();
    try {
      for (long began = System.nanoTime(); ; ) {
        NANOSECONDS.sleep(Math.min(period, SHORTEST_PAUSE));
        if (wakeUps.tryAcquire(began + period - System.nanoTime(), NANOSECONDS)) {
          wakeUps.drainPermits();
        }
        began = System.nanoTime();
        round(began);
      }
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }

  private void round(long began) throws InterruptedException {
    boolean located = relocate();
    for (Address master : layout.masters) {
      boolean open = links.ifOpen(master) != null;
      if (open ? missed.remove(master) : missed.add(master)) {
        LOG.log(
            open ? System.Logger.Level.INFO : System.Logger.Level.WARNING,
            "Redis at " + master + (open ? " is connected" : " is not connected; trying again"));
      }
      links.ensure(master);
    }
    for (Link link : links.open()) {
      if (!link.inCluster && !layout.masters.contains(link.address)) {
        links.retire(link.address); // A caller who had the old layout has connected to it again.
        continue;
      }
      try {
        link.beat(began, located);
      } catch (Trouble e) {
        // The link has closed, which has asked for another round.
      }
    }
  }

  private boolean relocate() throws InterruptedException {
    try {
      Layout before = layout;
      Layout after = locator.locate(before);
      layout = after;
      for (Address master : before.masters) {
        if (!after.masters.contains(master)) {
          links.retire(master);
          missed.remove(master);
        }
      }
      blind = false;
    } catch (Trouble | RuntimeException e) {
      if (!blind && !Thread.currentThread().isInterrupted()) {
        LOG.log(
            System.Logger.Level.WARNING,
            "Cannot learn where the Redis masters are, so near caches are bypassed: "
                + (e instanceof Trouble trouble ? trouble.describe(url) : url.scrub(e.toString())));
      }
      blind = true;
    }
    return !blind;
  }
}
