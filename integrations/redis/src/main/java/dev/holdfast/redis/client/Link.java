package dev.holdfast.redis.client;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.push.PushMessage;
import io.lettuce.core.protocol.CommandType;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One RESP3 connection to one server. It never reconnects: once closed it stays so, and another
 * takes its place. That is why no command is ever replayed, and why whatever was read through a
 * link can be judged by the link alone.
 *
 * <p>Replies and invalidations come down this one connection, in the order in which the server made
 * them. So when a heartbeat that was sent at some time is answered, every invalidation from before
 * that time has arrived. The link is <em>trusted</em> for two heartbeats from then.
 */
public final class Link {
  private static final int TRUSTED_BEATS = 2;

  /** After a timeout, callers wait this long for a new link: a healthy server gives one at once. */
  private static final long TO_RECONNECT = TimeUnit.MILLISECONDS.toNanos(100);

  final Address address;

  /**
   * Ends each channel's name. Messages cross databases, and reach every server of a cluster, so
   * this is the database's number or the cluster node's id. Set before the link is shared.
   */
  String id = "";

  /** Set before the link is shared. */
  boolean inCluster;

  /** Whether the server says when keys change. Set before the link is shared. */
  boolean tracks;

  volatile RedisUrl.@Nullable Login login;

  private final StatefulRedisConnection<byte[], byte[]> connection;
  private final RedisUrl url;
  private final Observers observers;

  /** Nobody hears of a link's fate until it is in use. */
  private volatile Vitals vitals = new Vitals(() -> {});

  private volatile Runnable onClose = () -> {};

  /** Keeps a command and its prefix together. */
  private final ReentrantLock sending = new ReentrantLock();

  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile long trustedUntil = System.nanoTime();

  /** Whether replies have ceased to match their commands. */
  private volatile boolean garbled;

  /** Whether a heartbeat is unanswered, and when the last was sent. */
  private volatile boolean beating;

  private volatile long beatSent;

  Link(
      Address address,
      StatefulRedisConnection<byte[], byte[]> connection,
      RedisUrl url,
      Observers observers) {
    this.address = address;
    this.connection = connection;
    this.url = url;
    this.observers = observers;
  }

  void reportTo(Vitals watching, Runnable whenClosed) {
    vitals = watching;
    onClose = whenClosed;
  }

  void listen() {
    connection.addListener(this::hear);
    connection.addListener(
        new RedisConnectionStateListener() {
          @Override
          public void onRedisDisconnected(RedisChannelHandler<?, ?> handler) {
            close();
          }
        });
  }

  private void hear(PushMessage push) {
    try {
      List<Object> content = push.getContent(Replies::copy);
      if (push.getType().equals("message")) {
        observers.message(new Name(Replies.bytes(content.get(1))), Replies.bytes(content.get(2)));
      } else if (push.getType().equals("invalidate")) {
        if (content.size() > 1 && content.get(1) instanceof List<?> keys) {
          keys.forEach(key -> observers.invalidated(new Name(Replies.bytes(key))));
        } else {
          observers.invalidatedAll();
        }
      }
    } catch (RuntimeException | Error e) {
      close(); // An invalidation may have gone unheard.
      throw e;
    }
  }

  /** Returns whether what was read through this link, and not invalidated, may be served. */
  public boolean isTrustedAt(long nanoTime) {
    return trustedUntil - nanoTime > 0 && !closed.get();
  }

  /** Takes note that a command sent at that time has been answered by a master in good standing. */
  void trustFrom(long sent) {
    trustedUntil = sent + TRUSTED_BEATS * url.heartbeat.toNanos();
  }

  /**
   * Sends a heartbeat, unless the last is still out; if that is overdue, closes the link.
   *
   * @param stillMaster false if nobody could confirm that this server is still the master
   * @param probe a key to delete, if the server must be seen to take writes
   */
  void beat(long roundBegan, boolean stillMaster, @Nullable Name probe) throws Trouble {
    if (beating) {
      if (System.nanoTime() - beatSent > url.timeout.toNanos()) {
        throw timedOut();
      }
      return;
    }
    // PING shows that a server is neither loading nor busy. But so is a master that has been made a
    // replica, or one that is cut off from its cluster while another takes its slots.
    Wire ping = Wire.of(CommandType.PING);
    Wire write = probe == null ? null : Wire.of(CommandType.UNLINK, probe);
    Wire standing =
        inCluster ? Wire.of(CommandType.CLUSTER, "INFO") : Wire.of(CommandType.HELLO, 3);
    standing.onComplete(
        (reply, failure) -> {
          if (isSilent()) {
            vitals.beginSettling();
          }
          if (judge(ping, write, reply, failure) && stillMaster) {
            if (!isTrustedAt(System.nanoTime())) {
              observers.invalidatedAll();
            }
            trustFrom(roundBegan);
          }
          beating = false;
        });
    beatSent = System.nanoTime();
    beating = true;
    if (write != null) {
      var unused = send(null, write);
    }
    var unused = send(ping, standing);
  }

  /** Returns whether the answers to a heartbeat are those of a master in good standing. */
  private boolean judge(
      Wire ping, @Nullable Wire write, @Nullable Object standing, @Nullable Throwable failure) {
    Throwable refusal = failure != null ? failure : failureOf(ping);
    Trouble trouble;
    if (refusal instanceof RedisCommandExecutionException) {
      trouble = new Trouble(Trouble.Kind.REFUSED, address, String.valueOf(refusal.getMessage()));
    } else if (refusal != null || (!inCluster && !Greeting.saysMaster(standing))) {
      close();
      return false;
    } else if (inCluster && !isHealthy(standing)) {
      trouble = new Trouble(Trouble.Kind.UNSENT, address, "says that its cluster is down");
    } else if (failureOf(write) instanceof RedisCommandExecutionException refused
        && String.valueOf(refused.getMessage()).contains("NOREPLICAS")) {
      // Patient callers may go on reading.
      vitals.failed(
          address,
          new Trouble(Trouble.Kind.REFUSED, address, String.valueOf(refused.getMessage())),
          System.nanoTime() + Long.MAX_VALUE / 2);
      return false;
    } else {
      vitals.healed(address);
      return true;
    }
    vitals.failed(address, trouble, beatSent + url.timeout.toNanos());
    return false;
  }

  /**
   * Returns whether a heartbeat has been out for so long that a call of another node, made just
   * before it, may have timed out.
   */
  boolean isSilent() {
    long timeout = url.timeout.toNanos();
    return beating
        && System.nanoTime() - beatSent > Math.max(timeout / 2, timeout - url.heartbeat.toNanos());
  }

  private static @Nullable Throwable failureOf(@Nullable Wire answered) {
    return answered == null ? null : answered.handle((reply, failure) -> failure).getNow(null);
  }

  static boolean isHealthy(@Nullable Object clusterInfo) {
    return Replies.text(clusterInfo).contains("cluster_state:ok");
  }

  /** Sends SUBSCRIBE or UNSUBSCRIBE. A refusal leaves one reply too many, so it closes the link. */
  Wire sendSubscription(CommandType type, String channel) throws Trouble {
    Wire wire = Wire.pingAfter(Wire.of(type, channel + id));
    wire.onComplete(
        (reply, failure) -> {
          if (failure != null) {
            garbled = true;
            close();
          }
        });
    return send(null, wire);
  }

  /** Sends a command, right behind its prefix if it has one. Never called on an I/O thread. */
  Wire send(@Nullable Wire prefix, Wire wire) throws Trouble {
    sending.lock();
    try {
      if (!isOpen()) {
        throw new Trouble(Trouble.Kind.UNSENT, address, "closed the connection");
      }
      if (prefix != null) {
        connection.dispatch(prefix);
      }
      connection.dispatch(wire);
      return wire;
    } catch (RuntimeException e) {
      throw lost();
    } finally {
      sending.unlock();
    }
  }

  /** Waits for a reply. If none comes in time the link closes, so that commands cannot pile up. */
  @Nullable Object await(Wire wire) throws Trouble, InterruptedException {
    try {
      Object reply = wire.get(url.timeout.toNanos(), NANOSECONDS);
      if (garbled) {
        throw lost();
      }
      return reply;
    } catch (TimeoutException e) {
      throw timedOut();
    } catch (ExecutionException | CancellationException e) {
      if (e.getCause() instanceof RedisCommandExecutionException refusal) {
        throw new Trouble(Trouble.Kind.REFUSED, address, String.valueOf(refusal.getMessage()));
      }
      throw lost();
    }
  }

  @Nullable Object ask(CommandType type, Object... arguments) throws Trouble, InterruptedException {
    return await(send(null, Wire.of(type, arguments)));
  }

  private Trouble timedOut() {
    Trouble trouble =
        new Trouble(
            Trouble.Kind.UNANSWERED,
            address,
            "did not answer in " + url.timeout.toMillis() + " ms");
    if (!closed.get()) {
      vitals.failed(address, trouble, System.nanoTime() + TO_RECONNECT);
    }
    close();
    return trouble;
  }

  private Trouble lost() {
    close();
    return new Trouble(Trouble.Kind.UNANSWERED, address, "lost the connection before it answered");
  }

  boolean isOpen() {
    if (!connection.isOpen()) {
      close();
    }
    return !closed.get();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing depends on how the socket ends.
  void close() {
    if (closed.compareAndSet(false, true)) {
      // Lettuce warns of a second close, and may have made the first itself.
      if (!((RedisChannelHandler<?, ?>) connection).isClosed()) {
        connection.closeAsync();
      }
      onClose.run();
    }
  }
}
