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
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One RESP3 connection to one server. It never reconnects: once closed it stays so, and another
 * takes its place. That is why no command is ever replayed, and why whatever was read through a
 * link can be judged by the link alone.
 *
 * <p>Replies, invalidations and messages all come down this one connection, in the order in which
 * the server made them. So when a heartbeat that was sent at some time is answered, every
 * invalidation from before that time has arrived. The link is <em>trusted</em> for two heartbeats
 * from then.
 */
public final class Link {
  private static final int TRUSTED_BEATS = 2;

  final Address address;

  /**
   * Ends each channel's name. Messages cross databases, and reach every server of a cluster, so
   * this is the database's number or the cluster node's id. Set before the link is shared.
   */
  String id = "";

  /** Set before the link is shared. */
  boolean inCluster;

  private final StatefulRedisConnection<byte[], byte[]> connection;
  private final RedisUrl url;
  private final Observers observers;
  private final Runnable onClose;

  /** Keeps a command and its prefix together. */
  private final ReentrantLock sending = new ReentrantLock();

  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile long trustedUntil = System.nanoTime();

  /** Whether replies have ceased to match their commands. */
  private volatile boolean garbled;

  /** The last heartbeat, and when it was sent; used by one thread. */
  private @Nullable Wire beat;

  private long beatSent;

  Link(
      Address address,
      StatefulRedisConnection<byte[], byte[]> connection,
      RedisUrl url,
      Observers observers,
      Runnable onClose) {
    this.address = address;
    this.connection = connection;
    this.url = url;
    this.observers = observers;
    this.onClose = onClose;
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
   */
  void beat(long roundBegan, boolean stillMaster) throws Trouble {
    if (beat != null && !beat.isDone()) {
      if (System.nanoTime() - beatSent > url.timeout.toNanos()) {
        close();
      }
      return;
    }
    // A master that is cut off from its cluster answers PING, while another takes its slots.
    Wire next = inCluster ? Wire.of(CommandType.CLUSTER, "INFO") : Wire.of(CommandType.PING);
    next.onComplete(
        reply -> {
          if (stillMaster && (!inCluster || isHealthy(reply))) {
            if (!isTrustedAt(System.nanoTime())) {
              observers.invalidatedAll();
            }
            trustFrom(roundBegan);
          }
        });
    beatSent = System.nanoTime();
    beat = send(null, next);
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
      close();
      throw new Trouble(
          Trouble.Kind.UNANSWERED, address, "did not answer in " + url.timeout.toMillis() + " ms");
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
