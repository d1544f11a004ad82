package dev.holdfast.redis.client;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.lettuce.core.protocol.CommandType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The link to each server, and the channels that all of them subscribe to. Connecting happens in
 * the background, and everyone who needs a server waits for the same attempt.
 */
final class Links {
  private static final long BETWEEN_ATTEMPTS = MILLISECONDS.toNanos(50);

  private final RedisUrl url;
  private final Connector connector;
  private final Executor background;
  private final Observers observers;
  private final Runnable onLoss;
  private final Map<Address, Attempt> attempts = new ConcurrentHashMap<>();

  /** Guards the two collections below, so that each link hears of each channel. */
  private final ReentrantLock subscribing = new ReentrantLock();

  private final Map<String, Integer> subscribers = new HashMap<>();
  private final Set<Link> subscribed = new HashSet<>();

  /** One try at connecting; {@code downSince} is when the first of a run of failed ones began. */
  private record Attempt(CompletableFuture<Link> link, long began, long downSince) {
    @Nullable Link ifOpen() {
      Link made = link.isCompletedExceptionally() ? null : link.getNow(null);
      return made != null && made.isOpen() ? made : null;
    }

    boolean isSpent() {
      return link.isDone() && ifOpen() == null && System.nanoTime() - began > BETWEEN_ATTEMPTS;
    }
  }

  Links(
      RedisUrl url,
      Connector connector,
      Executor background,
      Observers observers,
      Runnable onLoss) {
    this.url = url;
    this.connector = connector;
    this.background = background;
    this.observers = observers;
    this.onLoss = onLoss;
  }

  /** Returns the server's link, waiting for one attempt to connect if there is none. */
  Link to(Address address) throws Trouble, InterruptedException {
    try {
      return attempt(address).link.get(url.timeout.toNanos(), NANOSECONDS);
    } catch (TimeoutException e) {
      throw new Trouble(
          Trouble.Kind.UNSENT, address, "cannot be reached in " + url.timeout.toMillis() + " ms");
    } catch (ExecutionException e) {
      throw new Trouble(
          Trouble.Kind.UNSENT,
          address,
          e.getCause() instanceof Trouble trouble
              ? trouble.what()
              : "cannot be used: " + e.getCause());
    }
  }

  @Nullable Link ifOpen(Address address) {
    Attempt attempt = attempts.get(address);
    return attempt == null ? null : attempt.ifOpen();
  }

  List<Link> open() {
    return attempts.values().stream().map(Attempt::ifOpen).filter(Objects::nonNull).toList();
  }

  /** Returns whether the server has been out of reach for so long that callers should not wait. */
  boolean isDown(Address address) {
    Attempt attempt = attempts.get(address);
    return attempt != null
        && (!attempt.link.isDone() || attempt.link.isCompletedExceptionally())
        && System.nanoTime() - attempt.downSince > url.timeout.toNanos();
  }

  /** Begins to connect, unless that is done or under way. */
  void ensure(Address address) {
    attempt(address);
  }

  private Attempt attempt(Address address) {
    Attempt last = attempts.get(address);
    if (last != null && !last.isSpent()) {
      return last;
    }
    long now = System.nanoTime();
    boolean stillDown = last != null && last.link.isCompletedExceptionally();
    Attempt next =
        new Attempt(
            new CompletableFuture<>(), now, last != null && stillDown ? last.downSince : now);
    if (last == null
        ? attempts.putIfAbsent(address, next) != null
        : !attempts.replace(address, last, next)) {
      return attempt(address);
    }
    background.execute(() -> connect(address, next));
    return next;
  }

  private void connect(Address address, Attempt attempt) {
    Link link = null;
    try {
      link = connector.connect(address, /* sentinel= */ false, observers, onLoss);
      long began = System.nanoTime();
      greet(link);
      resubscribe(link);
      link.trustFrom(began);
      attempt.link.complete(link);
    } catch (Trouble | InterruptedException | RuntimeException | Error e) {
      if (link != null) {
        link.close();
      }
      attempt.link.completeExceptionally(e);
    }
  }

  private void greet(Link link) throws Trouble, InterruptedException {
    List<?> hello = Replies.list(link.ask(CommandType.HELLO, 3));
    String mode = field(hello, "mode");
    link.inCluster = mode.equals("cluster");
    if (mode.equals("sentinel")) {
      throw new Trouble(Trouble.Kind.UNSENT, link.address, "is a Sentinel; use redis-sentinel://");
    } else if (!link.inCluster && !field(hello, "role").equals("master")) {
      throw new Trouble(Trouble.Kind.UNSENT, link.address, "is a replica, not the master");
    }
    link.id =
        link.inCluster
            ? Replies.text(link.ask(CommandType.CLUSTER, "MYID"))
            : Integer.toString(url.database);
    link.ask(CommandType.CLIENT, "TRACKING", "ON", "OPTIN");
  }

  private static String field(List<?> map, String name) {
    for (int i = 0; i < map.size(); i += 2) {
      if (Replies.text(map.get(i)).equals(name)) {
        return Replies.text(map.get(i + 1));
      }
    }
    return "";
  }

  private void resubscribe(Link link) throws Trouble, InterruptedException {
    List<Wire> sent = new ArrayList<>();
    subscribing.lock();
    try {
      subscribed.removeIf(each -> !each.isOpen());
      subscribed.add(link);
      for (String channel : subscribers.keySet()) {
        sent.add(link.sendSubscription(CommandType.SUBSCRIBE, channel));
      }
    } finally {
      subscribing.unlock();
    }
    for (Wire wire : sent) {
      link.await(wire);
    }
  }

  /** Returns once every server in reach has confirmed. Each call needs its {@link #unsubscribe}. */
  void subscribe(String channel) throws Trouble, InterruptedException {
    for (Map.Entry<Link, Wire> sent : count(channel, 1).entrySet()) {
      try {
        sent.getKey().await(sent.getValue());
      } catch (Trouble e) {
        if (e.kind == Trouble.Kind.REFUSED) {
          throw e;
        }
        // The link has closed, and the next one subscribes.
      }
    }
  }

  void unsubscribe(String channel) {
    count(channel, -1);
  }

  private Map<Link, Wire> count(String channel, int change) {
    Map<Link, Wire> sent = new HashMap<>();
    subscribing.lock();
    try {
      boolean wanted =
          subscribers.merge(channel, change, (was, more) -> was + more == 0 ? null : was + more)
              != null;
      for (Link link : subscribed) {
        try {
          sent.put(
              link,
              link.sendSubscription(
                  wanted ? CommandType.SUBSCRIBE : CommandType.UNSUBSCRIBE, channel));
        } catch (Trouble e) {
          // The link has closed, and the next one starts afresh.
        }
      }
      return sent;
    } finally {
      subscribing.unlock();
    }
  }

  /** Closes the link to a server that is no longer a master. */
  @SuppressWarnings("FutureReturnValueIgnored") // An attempt that fails leaves nothing to close.
  void retire(Address address) {
    Attempt attempt = attempts.remove(address);
    if (attempt != null) {
      attempt.link.thenAccept(Link::close);
    }
  }
}
