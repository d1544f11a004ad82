package dev.holdfast.redis.client;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.redis.client.UnavailableException.Reason;
import dev.holdfast.runtime.Log;
import io.lettuce.core.RedisCommandExecutionException;
import java.net.PasswordAuthentication;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * One server, Sentinel group or cluster, with one {@link Link} to each master and a second for
 * {@link Subscriptions}. The caches of a manager that have the same URL share it.
 *
 * <p>Lettuce's own reconnection and cluster routing are not used. They hide which connection a
 * reply came by, which a near cache must know, and in a Sentinel failover they lose more
 * acknowledged writes.
 */
public final class Redis {
  private static final int CLOSING_SECONDS = 2;
  private static final int BEATS_BETWEEN_LOGINS = 10;

  private static final String CHECK = "; check the redis setting and the server";

  public final RedisUrl url;
  final Links links;

  private final Credentials credentials;
  private final Connector connector;
  private final Subscriptions subscriptions;
  private final Observers observers = new Observers();
  private final Semaphore wakeUps = new Semaphore(0);
  private final ExecutorService pool = Executors.newCachedThreadPool(Redis::daemon);
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, Redis::daemon);
  private final Keeper keeper;
  private final AtomicBoolean renewing = new AtomicBoolean();
  private volatile boolean closed;

  /**
   * Connects, or throws a {@link CacheException} and leaves nothing behind. A caller that is not
   * patient starts without a server, unless a setting is wrong.
   */
  public Redis(Caller caller, RedisUrl url, @Nullable Supplier<PasswordAuthentication> logins) {
    this.url = url;
    this.credentials = new Credentials(url, logins, this::inBackground);
    this.connector = new Connector(url, credentials, observers);
    this.subscriptions = new Subscriptions(connector, this::inBackground, this::lookAround);
    this.links =
        new Links(
            connector,
            this::inBackground,
            new Vitals(this::recovered),
            this::prepare,
            this::linkLost);
    this.keeper = new Keeper(connector, links, subscriptions, wakeUps, observers::beat);
    timer.setRemoveOnCancelPolicy(true);
    try {
      start(caller);
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private void start(Caller caller) {
    try {
      keeper.start();
    } catch (Trouble | InterruptedException e) {
      if (caller.patient() || !(e instanceof Trouble trouble) || trouble.isMistake) {
        throw failure(caller, e, CHECK);
      }
    }
    pool.execute(keeper);
    if (credentials.rotate()) {
      var unused =
          every(
              url.heartbeat.multipliedBy(BEATS_BETWEEN_LOGINS),
              () -> inBackground(this::renewLogins));
    }
  }

  /** Takes on a cache; throws for a patient one if no server has been reached yet. */
  public void admit(Caller caller) {
    if (!caller.patient()) {
      keeper.probesWrites = true;
    }
    Layout layout = layout();
    Trouble trouble = links.vitals.troubleOf(layout.masters.get(0));
    if (caller.patient() && !layout.isKnown() && trouble != null) {
      throw failure(caller, trouble, CHECK);
    }
  }

  private void prepare(Link link) throws Trouble, InterruptedException {
    Greeting.track(link);
    subscriptions.follow(link.address);
  }

  private void renewLogins() {
    if (!renewing.compareAndSet(false, true)) {
      return;
    }
    try {
      for (Links each : List.of(links, subscriptions.links)) {
        for (Link link : each.open()) {
          try {
            credentials.renew(link);
          } catch (Trouble e) {
            Keeper.LOG.log(
                System.Logger.Level.WARNING, "Cannot renew the login: " + e.describe(url));
          }
        }
      }

    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    } finally {
      renewing.set(false);
    }
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(null, task, "holdfast-redis", 0, false);
    thread.setDaemon(true);
    thread.setContextClassLoader(null);
    return thread;
  }

  /**
   * The heartbeat may be held up by another server, and what is owed to this one should not wait.
   */
  private void recovered() {
    inBackground(observers::beat);
    lookAround();
  }

  private void linkLost() {
    observers.invalidatedAll();
    lookAround();
  }

  /** Asks for the layout and the links to be checked soon. */
  public void lookAround() {
    wakeUps.release();
  }

  Layout layout() {
    return keeper.layout();
  }

  /** Sends a request without waiting for its reply, so that several share a round trip. */
  public Call send(Caller caller, Request request) {
    return new Call(this, caller, request, null).send();
  }

  /**
   * Sends a repeatable request and never waits. If the key's server has no link, the request is
   * dropped; if a script is turned away, a background thread follows it up.
   */
  public void sendAndForget(Caller caller, Request request) {
    Link link = links.ifOpen(layout().ownerOf(request.firstKey()));
    if (link == null) {
      return;
    }
    Wire wire = request.toWire(link, /* withSource= */ false);
    wire.onComplete(
        (reply, failure) -> {
          if (failure instanceof RedisCommandExecutionException && request.isScript()) {
            sendInBackground(caller, request);
          }
        });
    try {
      var unused = link.send(null, wire);
    } catch (Trouble e) {
      // The link has just closed.
    }
  }

  /** Has a background thread do its best to send a request whose outcome nobody needs. */
  private void sendInBackground(Caller caller, Request request) {
    inBackground(
        () -> {
          try {
            send(caller, request).reply();
          } catch (CacheException | IllegalStateException e) {
            // The heartbeat reports a lost server.
          }
        });
  }

  /** Tells Redis that the keys are in use, for the sake of its eviction. It never waits. */
  public void touch(Caller caller, List<Name> keys) {
    layout().together(keys).forEach(group -> sendAndForget(caller, Request.touch(group)));
  }

  /** Returns whether the key's server is linked and well, so that a call is worth making. */
  public boolean reaches(Name key) {
    Address owner = layout().ownerOf(key);
    return links.ifOpen(owner) != null && links.vitals.troubleOf(owner) == null;
  }

  /** Returns whether every master is well. */
  public boolean isUp() {
    return links.vitals.allAreWell() && links.open().stream().noneMatch(Link::isSilent);
  }

  /** Returns whether an outage has just ended, so that other nodes may still owe invalidations. */
  public boolean isSettling() {
    return links.vitals.settlingLeft() > 0;
  }

  /** Waits until it is no longer {@linkplain #isSettling so}. */
  public void awaitSettled(Caller caller) {
    try {
      NANOSECONDS.sleep(links.vitals.settlingLeft());
    } catch (InterruptedException e) {
      throw failure(caller, e, "");
    }
  }

  /** Returns whether a write has lately been refused for lack of memory. */
  public boolean isFull() {
    return links.vitals.isFull();
  }

  /** Returns whether some master will not say when keys change. */
  public boolean refusesTracking() {
    return links.open().stream().anyMatch(link -> !link.tracks);
  }

  public int masters() {
    return layout().masters.size();
  }

  /** Returns the address of the key's server, for a message. */
  public String serverOf(Name key) {
    return layout().ownerOf(key).toString();
  }

  /** Lists the keys that match a pattern, a page at a time. A key may come more than once. */
  public Iterator<List<Name>> scan(Caller caller, String pattern, int keysPerStep) {
    return new Scan(this, caller, pattern, keysPerStep);
  }

  /** Passes on what servers say of the keys and channels whose names begin with the space. */
  public void observe(String space, Observer observer) {
    observers.add(space, observer);
  }

  public void ignore(String space, Observer observer) {
    observers.remove(space, observer);
  }

  /** Subscribes, on every master and from now on, to the channel followed by that master's id. */
  public void subscribe(Caller caller, String channel) {
    try {
      subscriptions.subscribe(channel, links);
    } catch (Trouble | InterruptedException e) {
      subscriptions.unsubscribe(channel);
      throw failure(caller, e, "; listeners need to subscribe to " + channel + "*");
    }
  }

  public void unsubscribe(String channel) {
    subscriptions.unsubscribe(channel);
  }

  /** Waits for the messages that the key's server has published so far, if it is being heard. */
  public void catchUp(Name key) {
    Subscriptions.catchUp(subscriptions.links.ifOpen(layout().ownerOf(key)));
  }

  /**
   * Returns a check that waits for every master's messages, and tells whether all have been heard
   * from now until then.
   */
  public BooleanSupplier hearing() {
    List<@Nullable Link> before = listening();
    return () ->
        before.stream().allMatch(Subscriptions::catchUp) && before.containsAll(listening());
  }

  private List<@Nullable Link> listening() {
    List<@Nullable Link> all = new ArrayList<>();
    layout().masters.forEach(master -> all.add(subscriptions.links.ifOpen(master)));
    return all;
  }

  /** Runs a task that may block. After closing, it is dropped. */
  public void inBackground(Runnable task) {
    try {
      pool.execute(task);
    } catch (RejectedExecutionException e) {
      // Closed: no link is left for the task to use.
    }
  }

  /** Runs a task, which must neither block nor throw, until the result is cancelled. */
  public Future<?> every(Duration period, Runnable task) {
    return timer.scheduleWithFixedDelay(task, period.toNanos(), period.toNanos(), NANOSECONDS);
  }

  void checkOpen(Caller caller) {
    if (closed) {
      throw new IllegalStateException(Log.about(caller.cacheName(), "it is closed"));
    }
  }

  CacheException failure(Caller caller, Exception cause, String more) {
    if (!(cause instanceof Trouble trouble)) {
      Thread.currentThread().interrupt();
      return new CacheException(
          Log.about(
              caller.cacheName(),
              "interrupted while waiting for Redis at " + url.hosts.get(0) + more),
          cause);
    }
    String message = Log.about(caller.cacheName(), trouble.describe(url) + more);
    Reason reason = trouble.unavailability();
    if (reason == Reason.FULL) {
      links.vitals.foundFull();
    }
    return reason == null ? new CacheException(message) : new UnavailableException(reason, message);
  }

  /** Closes every link, and waits a little for the threads to end. */
  public void close() {
    closed = true;
    boolean interrupted = Thread.interrupted();
    try {
      timer.shutdownNow();
      pool.shutdownNow();
      pool.awaitTermination(CLOSING_SECONDS, SECONDS);
    } catch (InterruptedException e) {
      interrupted = true;
    } finally {
      connector.close();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
