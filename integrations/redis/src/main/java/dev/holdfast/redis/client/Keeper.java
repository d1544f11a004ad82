package dev.holdfast.redis.client;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.lang.System.Logger.Level;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * The heartbeat. Each round asks where the masters are, connects to those that have no link, and
 * sends a beat down every link. Trouble brings the next round forward.
 */
final class Keeper implements Runnable {
  static final System.Logger LOG = System.getLogger("dev.holdfast.redis");

  private static final long SHORTEST_PAUSE = MILLISECONDS.toNanos(60);

  /** The longest pause while a server ails, so that all nodes find it again at about one time. */
  private static final long PAUSE_IN_TROUBLE = MILLISECONDS.toNanos(250);

  private final RedisUrl url;
  private final Locator locator;
  private final Links links;
  private final Subscriptions subscriptions;
  private final Semaphore wakeUps;
  private final Runnable afterRound;

  /** What has been logged as wrong, and not yet as mended. */
  private final Set<String> reported = new HashSet<>();

  /**
   * Set for the sake of caches that bypass. A server that takes no writes goes stale, and a node
   * that only reads would not know.
   */
  volatile boolean probesWrites;

  private volatile Layout layout;

  Keeper(
      Connector connector,
      Links links,
      Subscriptions subscriptions,
      Semaphore wakeUps,
      Runnable afterRound) {
    this.url = connector.url;
    this.locator = new Locator(connector, links);
    this.links = links;
    this.subscriptions = subscriptions;
    this.wakeUps = wakeUps;
    this.afterRound = afterRound;
    this.layout = Layout.unknown(url.hosts.get(0));
  }

  /** Finds the masters and tries to connect to each; throws if none can be reached. */
  void start() throws Trouble, InterruptedException {
    locate();
    layout.masters.forEach(links::ensure);
    Trouble failure = null;
    for (Address master : layout.masters) {
      try {
        links.connect(master);
      } catch (Trouble e) {
        failure = e;
      }
    }
    if (failure != null && links.open().isEmpty()) {
      throw failure;
    }
  }

  Layout layout() {
    return layout;
  }

  /** Runs until it is interrupted. */
  @Override
  public void run() {
    long heartbeat = url.heartbeat.toNanos();
    try {
      for (long began = System.nanoTime(); ; ) {
        NANOSECONDS.sleep(Math.min(heartbeat, SHORTEST_PAUSE));
        long period = isAllWell() ? heartbeat : Math.min(heartbeat, PAUSE_IN_TROUBLE);
        if (wakeUps.tryAcquire(began + period - System.nanoTime(), NANOSECONDS)) {
          wakeUps.drainPermits();
        }
        began = System.nanoTime();
        try {
          round(began);
        } catch (RuntimeException | Error e) { // Nothing else would ever reconnect.
          LOG.log(
              Level.WARNING,
              "A heartbeat failed, and will be tried again: " + url.scrub(e.toString()));
        }
      }
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean isAllWell() {
    return links.vitals.allAreWell()
        && (!subscriptions.areWanted()
            || subscriptions.links.open().size() >= layout.masters.size());
  }

  private void round(long began) throws InterruptedException {
    boolean located = relocate();
    if (!layout.isKnown()) {
      return;
    }
    links.vitals.keepOnly(layout.masters);
    for (Address master : layout.masters) {
      keepLinked(links, master, "Redis at " + master);
      if (subscriptions.areWanted() && links.ifOpen(master) != null) {
        keepLinked(subscriptions.links, master, "The listeners' channel to Redis at " + master);
      }
    }
    beat(links, began, located);
    beat(subscriptions.links, began, located);
    afterRound.run();
  }

  private void keepLinked(Links kept, Address master, String subject) {
    Trouble trouble = kept.vitals.troubleOf(master);
    if (trouble != null && reported.add(subject)) {
      LOG.log(Level.WARNING, subject + " is not connected; trying again. " + trouble.describe(url));
    } else if (trouble == null && reported.remove(subject)) {
      LOG.log(Level.INFO, subject + " is connected");
    }
    kept.ensure(master);
  }

  private void beat(Links kept, long began, boolean located) {
    for (Link link : kept.open()) {
      if (!link.inCluster && !layout.masters.contains(link.address)) {
        kept.retire(link.address); // A caller who had the old layout has connected to it again.
        continue;
      }
      try {
        link.beat(began, located, probe(kept, link));
      } catch (Trouble e) {
        // The link has closed, which has asked for another round.
      }
    }
  }

  /** Returns a key that never exists, for a heartbeat that must learn whether writes are taken. */
  @SuppressWarnings("ReferenceEquality") // There are two.
  private @Nullable Name probe(Links kept, Link link) {
    return probesWrites && kept == links && layout.masters.contains(link.address)
        ? layout.nameOn(link.address, url.prefix + ":heartbeat:").orElse(null)
        : null;
  }

  private boolean relocate() throws InterruptedException {
    String subject = "Cannot learn where the Redis masters are";
    try {
      locate();
      reported.remove(subject);
      return true;
    } catch (Trouble | RuntimeException e) {
      if (!Thread.currentThread().isInterrupted() && reported.add(subject)) {
        LOG.log(
            Level.WARNING,
            subject
                + ", so near caches are not used: "
                + (e instanceof Trouble trouble ? trouble.describe(url) : url.scrub(e.toString())));
      }
      return false;
    }
  }

  private void locate() throws Trouble, InterruptedException {
    Layout before = layout;
    try {
      layout = locator.locate(before);
    } catch (Trouble e) {
      if (!before.isKnown()) {
        links.vitals.failed(before.masters.get(0), e, System.nanoTime());
      }
      throw e;
    }
    for (Address master : before.masters) {
      if (!layout.masters.contains(master)) {
        links.retire(master);
        subscriptions.links.retire(master);
      }
    }
  }
}
