package dev.holdfast.redis.client;

import static java.util.Objects.requireNonNull;

import io.lettuce.core.protocol.CommandType;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Asks where the masters are. A server that has no link is asked over a connection that ends with
 * the question: it may be a master under another name, which would then be heard twice. One thread
 * uses this at a time.
 */
final class Locator {
  private final RedisUrl url;
  private final Connector connector;
  private final Links links;

  /** The Sentinel that answered last. */
  private @Nullable Link sentinel;

  Locator(Connector connector, Links links) {
    this.url = connector.url;
    this.connector = connector;
    this.links = links;
  }

  Layout locate(Layout last) throws Trouble, InterruptedException {
    if (url.master != null) {
      return askSentinels(url.master);
    }
    if (last.isKnown() && !last.isCluster()) {
      return last;
    }
    Set<Address> candidates = new LinkedHashSet<>();
    links.open().stream()
        .filter(link -> !link.isSilent())
        .forEach(link -> candidates.add(link.address));
    candidates.addAll(last.members);
    candidates.addAll(url.hosts);
    return askServers(candidates);
  }

  /**
   * A server that finds its cluster broken may be the one cut off, so a healthy one's word wins.
   */
  private Layout askServers(Set<Address> candidates) throws Trouble, InterruptedException {
    Layout doubtful = null;
    Trouble failure = null;
    for (Address candidate : candidates) {
      Link open = links.ifOpen(candidate);
      Link link = null;
      try {
        link = open != null ? open : connector.connect(candidate, /* sentinel= */ false);
        if (open == null && !Greeting.isInCluster(link)) {
          return alone(candidate);
        }
        boolean healthy = Link.isHealthy(link.ask(CommandType.CLUSTER, "INFO"));
        Layout layout =
            Layout.cluster(candidate, Replies.list(link.ask(CommandType.CLUSTER, "SLOTS")));
        if (healthy) {
          return layout;
        }
        doubtful = doubtful == null ? layout : doubtful;
      } catch (Trouble e) {
        failure = worse(failure, e);
      } finally {
        if (open == null && link != null) {
          link.close();
        }
      }
    }
    if (doubtful == null) {
      throw requireNonNull(failure);
    }
    return doubtful;
  }

  private Layout alone(Address server) throws Trouble {
    if (url.hosts.size() > 1) {
      throw Trouble.mistake(server, "is not in a cluster; give one host, or use redis-sentinel://");
    }
    return Layout.single(server);
  }

  private static Trouble worse(@Nullable Trouble earlier, Trouble later) {
    return earlier != null && earlier.isMistake ? earlier : later;
  }

  private Layout askSentinels(String master) throws Trouble, InterruptedException {
    Set<Address> candidates = new LinkedHashSet<>();
    if (sentinel != null && sentinel.isOpen()) {
      candidates.add(sentinel.address);
    }
    candidates.addAll(url.hosts);
    Trouble failure = null;
    for (Address candidate : candidates) {
      try {
        return askSentinel(candidate, master);
      } catch (Trouble e) {
        failure = worse(failure, e);
        if (sentinel != null) {
          sentinel.close();
        }
      }
    }
    throw requireNonNull(failure);
  }

  private Layout askSentinel(Address address, String master) throws Trouble, InterruptedException {
    if (sentinel == null || !sentinel.isOpen()) {
      sentinel = connector.connect(address, /* sentinel= */ true);
    }
    Object reply = sentinel.ask(CommandType.SENTINEL, "GET-MASTER-ADDR-BY-NAME", master);
    if (!(reply instanceof List<?> found)) {
      throw Trouble.mistake(address, "watches no master named " + master);
    }
    return Layout.single(
        new Address(Replies.text(found.get(0)), Integer.parseInt(Replies.text(found.get(1)))));
  }
}
