package dev.holdfast.redis.client;

import io.lettuce.core.protocol.CommandType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Asks a server what it is, and what it allows. */
final class Greeting {
  private Greeting() {}

  /** Returns whether the server is in a cluster; a Sentinel is a mistake. */
  static boolean isInCluster(Link link) throws Trouble, InterruptedException {
    return isInCluster(link, link.ask(CommandType.HELLO, 3));
  }

  private static boolean isInCluster(Link link, @Nullable Object hello) throws Trouble {
    String mode = field(hello, "mode");
    if (mode.equals("sentinel")) {
      throw Trouble.mistake(link.address, "is a Sentinel; use redis-sentinel://");
    }
    return mode.equals("cluster");
  }

  /** Checks that the server can take writes now, and gives the link its id. */
  static void greet(Link link, int database) throws Trouble, InterruptedException {
    Object hello = link.ask(CommandType.HELLO, 3);
    link.inCluster = isInCluster(link, hello);
    if (!link.inCluster && !saysMaster(hello)) {
      throw new Trouble(Trouble.Kind.UNSENT, link.address, "is a replica, not the master");
    }
    link.ask(CommandType.PING); // A server that is loading answers HELLO.
    link.id = link.inCluster ? nodeId(link) : Integer.toString(database);
  }

  static boolean saysMaster(@Nullable Object hello) {
    return field(hello, "role").equals("master");
  }

  private static String field(@Nullable Object hello, String name) {
    List<?> map = Replies.list(hello);
    for (int i = 0; i < map.size(); i += 2) {
      if (Replies.text(map.get(i)).equals(name)) {
        return Replies.text(map.get(i + 1));
      }
    }
    return "";
  }

  private static String nodeId(Link link) throws Trouble, InterruptedException {
    Object id = ifAllowed(link, CommandType.CLUSTER, "MYID");
    if (id != null) {
      return Replies.text(id);
    }
    return Replies.text(link.ask(CommandType.CLUSTER, "NODES"))
        .lines()
        .map(line -> line.split(" ", -1))
        .filter(words -> words.length > 2 && words[2].contains("myself"))
        .map(words -> words[0])
        .findAny()
        .orElseThrow(() -> Trouble.mistake(link.address, "does not tell its id in the cluster"));
  }

  /** Switches tracking on, if the server allows it. */
  static void track(Link link) throws Trouble, InterruptedException {
    link.tracks =
        ifAllowed(link, CommandType.CLIENT, "TRACKING", "ON", "OPTIN") != null
            && ifAllowed(link, CommandType.CLIENT, "CACHING", "YES") != null;
    link.ask(CommandType.PING); // CACHING applies to the next command.
  }

  private static @Nullable Object ifAllowed(Link link, CommandType type, Object... arguments)
      throws Trouble, InterruptedException {
    try {
      return link.ask(type, arguments);
    } catch (Trouble e) {
      if (e.kind != Trouble.Kind.REFUSED) {
        throw e;
      }
      return null;
    }
  }
}
