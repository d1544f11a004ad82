package dev.holdfast.redis.client;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.runtime.Log;
import io.lettuce.core.RedisCommandExecutionException;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import javax.cache.CacheException;

/**
 * One server, Sentinel group or cluster, with one {@link Link} to each master. The caches of a
 * manager that have the same URL share it. Methods take a cache's name for the sake of their
 * errors.
 *
 * <p>Lettuce's own reconnection and cluster routing are not used. They replay commands, and hide
 * which connection a reply came by; a write that must not run twice and a near cache both need
 * otherwise.
 */
public final class Redis {
  private static final int CLOSING_SECONDS = 2;

  public final RedisUrl url;
  final Links links;

  private final Connector connector;
  private final Observers observers = new Observers();
  private final Semaphore wakeUps = new Semaphore(0);
  private final ExecutorService pool = Executors.newCachedThreadPool(Redis::daemon);
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, Redis::daemon);
  private final Keeper keeper;
  private volatile boolean closed;

  /** Connects, or throws a {@link CacheException} and leaves nothing behind. */
  public Redis(String cacheName, RedisUrl url) {
    this.url = url;
    this.connector = new Connector(url);
    this.links = new Links(url, connector, this::inBackground, observers, this::linkLost);
    timer.setRemoveOnCancelPolicy(true);
    boolean connected = false;
    try {
      this.keeper = new Keeper(url, new Locator(url, connector, links, observers), links, wakeUps);
      connected = true;
    } catch (Trouble | InterruptedException e) {
      throw failure(cacheName, e, "; check the redis setting and the server");
    } finally {
      if (!connected) {
        close();
      }
    }
    pool.execute(keeper);
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(null, task, "holdfast-redis", 0, false);
    thread.setDaemon(true);
    thread.setContextClassLoader(null);
    return thread;
  }

  private void linkLost() {
    observers.invalidatedAll();
    lookAround();
  }

  /** Asks for the layout and the links to be checked soon. */
  void lookAround() {
    wakeUps.release();
  }

  Layout layout() {
    return keeper.layout();
  }

  /** Sends a request without waiting for its reply, so that several share a round trip. */
  public Call send(String cacheName, Request request) {
    return new Call(this, cacheName, request, null).send();
  }

  /**
   * Sends a repeatable request and never waits. If the key's server has no link, the request is
   * dropped; if it is turned away, a background thread follows it up.
   */
  public void sendAndForget(String cacheName, Request request) {
    Link link = links.ifOpen(layout().ownerOf(request.firstKey()));
    if (link == null) {
      return;
    }
    Wire wire = request.toWire(link, /* withSource= */ false);
    wire.onComplete(
        (reply, failure) -> {
          if (failure instanceof RedisCommandExecutionException) {
            sendInBackground(cacheName, request);
          }
        });
    try {
      var unused = link.send(null, wire);
    } catch (Trouble e) {
      // The link has just closed.
    }
  }

  /** Has a background thread do its best to send a request whose outcome nobody needs. */
  public void sendInBackground(String cacheName, Request request) {
    inBackground(
        () -> {
          try {
            send(cacheName, request).reply();
          } catch (CacheException | IllegalStateException e) {
            // The heartbeat reports a lost server.
          }
        });
  }

  /** Returns whether the key's server has a link, so that sending to it will not have to wait. */
  public boolean reaches(Name key) {
    return links.ifOpen(layout().ownerOf(key)) != null;
  }

  /** Returns the address of the key's server, for a message. */
  public String serverOf(Name key) {
    return layout().ownerOf(key).toString();
  }

  /** Lists the keys that match a pattern, a page at a time. A key may come more than once. */
  public Iterator<List<Name>> scan(String cacheName, String pattern) {
    return new Scan(this, cacheName, pattern);
  }

  /** Passes on what servers say of the keys and channels whose names begin with the space. */
  public void observe(String space, Observer observer) {
    observers.add(space, observer);
  }

  public void ignore(String space, Observer observer) {
    observers.remove(space, observer);
  }

  /** Subscribes, on every master and from now on, to the channel followed by that master's id. */
  public void subscribe(String cacheName, String channel) {
    try {
      links.subscribe(channel);
    } catch (Trouble | InterruptedException e) {
      links.unsubscribe(channel);
      throw failure(cacheName, e, "; listeners need to subscribe to " + channel + "*");
    }
  }

  public void unsubscribe(String channel) {
    links.unsubscribe(channel);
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

  void checkOpen(String cacheName) {
    if (closed) {
      throw new IllegalStateException(Log.about(cacheName, "it is closed"));
    }
  }

  CacheException failure(String cacheName, Exception cause, String more) {
    if (cause instanceof InterruptedException) {
      Thread.currentThread().interrupt();
      return new CacheException(
          Log.about(cacheName, "interrupted while waiting for Redis at " + url.hosts.get(0) + more),
          cause);
    }
    Trouble trouble = (Trouble) cause;
    return new CacheException(Log.about(cacheName, trouble.describe(url) + more));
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
