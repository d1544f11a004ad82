package dev.holdfast.redis.client;

import static java.util.Objects.requireNonNull;

import io.lettuce.core.protocol.CommandType;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Asks where the masters are. One thread uses it at a time. */
final class Locator {
  private final RedisUrl url;
  private final Connector connector;
  private final Links links;
  private final Observers observers;

  /** The Sentinel that answered last. */
  private @Nullable Link sentinel;

  Locator(RedisUrl url, Connector connector, Links links, Observers observers) {
    this.url = url;
    this.connector = connector;
    this.links = links;
    this.observers = observers;
  }

  Layout locate(@Nullable Layout known) throws Trouble, InterruptedException {
    if (url.master != null) {
      return askSentinels(url.master);
    }
    if (known != null && !known.isCluster()) {
      return known;
    }
    Set<Address> candidates = new LinkedHashSet<>();
    links.open().forEach(link -> candidates.add(link.address));
    candidates.addAll(known == null ? Set.of() : known.members);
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
      try {
        Link link = links.to(candidate);
        if (!link.inCluster && url.hosts.size() > 1) {
          throw new Trouble(
              Trouble.Kind.UNSENT,
              candidate,
              "is not in a cluster; give one host, or use redis-sentinel://");
        } else if (!link.inCluster) {
          return Layout.single(candidate);
        }
        boolean healthy = Link.isHealthy(link.ask(CommandType.CLUSTER, "INFO"));
        Layout layout =
            Layout.cluster(candidate, Replies.list(link.ask(CommandType.CLUSTER, "SLOTS")));
        if (healthy) {
          return layout;
        }
        doubtful = doubtful == null ? layout : doubtful;
      } catch (Trouble e) {
        failure = e;
      }
    }
    if (doubtful == null) {
      throw requireNonNull(failure);
    }
    return doubtful;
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
        failure = e;
        if (sentinel != null) {
          sentinel.close();
        }
      }
    }
    throw requireNonNull(failure);
  }

  private Layout askSentinel(Address address, String master) throws Trouble, InterruptedException {
    if (sentinel == null || !sentinel.isOpen()) {
      sentinel = connector.connect(address, /* sentinel= */ true, observers, () -> {});
    }
    Object reply = sentinel.ask(CommandType.SENTINEL, "GET-MASTER-ADDR-BY-NAME", master);
    if (!(reply instanceof List<?> found)) {
      throw new Trouble(Trouble.Kind.UNSENT, address, "watches no master named " + master);
    }
    return Layout.single(
        new Address(Replies.text(found.get(0)), Integer.parseInt(Replies.text(found.get(1)))));
  }
}
