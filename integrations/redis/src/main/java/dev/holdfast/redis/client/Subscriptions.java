package dev.holdfast.redis.client;

import io.lettuce.core.protocol.CommandType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The channels that this node hears, on a second link to each master. Redis drops a subscribed
 * connection whose output passes 32 MB, replies included, so reads must not share one.
 */
final class Subscriptions {
  final Links links;

  /** Guards the two collections below, so that each link hears of each channel. */
  private final ReentrantLock lock = new ReentrantLock();

  private final Map<String, Integer> subscribers = new HashMap<>();
  private final Set<Link> subscribed = new HashSet<>();
  private volatile boolean wanted;

  Subscriptions(Connector connector, Executor background, Runnable onLoss) {
    this.links = new Links(connector, background, new Vitals(() -> {}), this::resubscribe, onLoss);
  }

  /** Returns whether there are any channels. */
  boolean areWanted() {
    return wanted;
  }

  /** Listens to a server that has just been reached, if it can; the heartbeat tries again. */
  void follow(Address server) throws InterruptedException {
    try {
      // Whatever broke the other link may have broken this one unnoticed.
      if (wanted && !catchUp(links.ifOpen(server))) {
        links.connect(server);
      }
    } catch (Trouble e) {
      // The heartbeat logs it.
    }
  }

  private void resubscribe(Link link) throws Trouble, InterruptedException {
    List<Wire> sent = new ArrayList<>();
    lock.lock();
    try {
      subscribed.removeIf(each -> !each.isOpen());
      subscribed.add(link);
      for (String channel : subscribers.keySet()) {
        sent.add(link.sendSubscription(CommandType.SUBSCRIBE, channel));
      }
    } finally {
      lock.unlock();
    }
    for (Wire wire : sent) {
      link.await(wire);
    }
  }

  /**
   * Returns once the servers in reach have confirmed, and throws only if one refuses. Each call
   * needs its {@link #unsubscribe}.
   */
  void subscribe(String channel, Links reached) throws Trouble, InterruptedException {
    Map<Link, Wire> sent = count(channel, 1);
    for (Link server : reached.open()) {
      try {
        Link link = links.connect(server.address);
        Wire wire = sent.get(link);
        if (wire != null) {
          link.await(wire);
        }
      } catch (Trouble e) {
        if (e.isMistake) {
          throw e;
        }
      }
    }
  }

  void unsubscribe(String channel) {
    count(channel, -1);
  }

  private Map<Link, Wire> count(String channel, int change) {
    Map<Link, Wire> sent = new HashMap<>();
    lock.lock();
    try {
      boolean heard =
          subscribers.merge(channel, change, (was, more) -> was + more == 0 ? null : was + more)
              != null;
      wanted = !subscribers.isEmpty();
      for (Link link : subscribed) {
        try {
          sent.put(
              link,
              link.sendSubscription(
                  heard ? CommandType.SUBSCRIBE : CommandType.UNSUBSCRIBE, channel));
        } catch (Trouble e) {
          // The link has closed, and the next one starts afresh.
        }
      }
      return sent;
    } finally {
      lock.unlock();
    }
  }

  /** Waits for every message that the server has published so far; returns false if it cannot. */
  static boolean catchUp(@Nullable Link link) {
    try {
      return link != null && link.ask(CommandType.PING) != null;
    } catch (Trouble e) {
      return false;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
