package dev.holdfast.redis.client;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.MaintNotificationsConfig;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.SslOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.protocol.ProtocolVersion;
import io.lettuce.core.resource.ClientResources;
import io.netty.resolver.DefaultAddressResolverGroup;
import java.util.Objects;

/**
 * Lettuce, set up to open connections that neither reconnect nor replay. It owns the I/O threads.
 */
final class Connector {
  /** The fewest that Lettuce accepts. They start when they are first needed. */
  private static final int THREADS = 2;

  private static final int SHUTDOWN_SECONDS = 2;

  private final RedisUrl url;
  private final ClientResources resources;
  private final RedisClient client;

  Connector(RedisUrl url) {
    this.url = url;
    this.resources =
        ClientResources.builder()
            .ioThreadPoolSize(THREADS)
            .computationThreadPoolSize(THREADS)
            .addressResolverGroup(DefaultAddressResolverGroup.INSTANCE)
            .build();
    this.client = RedisClient.create(resources);
    client.setOptions(
        withoutMaintenanceNotices(ClientOptions.builder())
            .protocolVersion(ProtocolVersion.RESP3)
            .autoReconnect(false)
            .disconnectedBehavior(ClientOptions.DisconnectedBehavior.REJECT_COMMANDS)
            .timeoutOptions(TimeoutOptions.builder().timeoutCommands(false).build())
            .socketOptions(SocketOptions.builder().connectTimeout(url.timeout).build())
            .sslOptions(tls(url))
            .build());
  }

  /** A framework's BOM may choose Lettuce 6, which has no such notices. */
  private static ClientOptions.Builder withoutMaintenanceNotices(ClientOptions.Builder options) {
    try {
      return options.maintNotificationsConfig(MaintNotificationsConfig.disabled());
    } catch (NoClassDefFoundError lettuce6) {
      return options;
    }
  }

  private static SslOptions tls(RedisUrl url) {
    SslOptions.Builder tls = SslOptions.builder().jdkSslProvider().handshakeTimeout(url.timeout);
    if (url.ca != null) {
      tls.trustManager(url.ca);
    }
    if (url.cert != null) {
      tls.keyManager(url.cert, url.key, null);
    }
    return tls.build();
  }

  /** Connects, logs in, and selects the database. */
  Link connect(Address address, boolean sentinel, Observers observers, Runnable onClose)
      throws Trouble {
    RedisURI.Builder target =
        RedisURI.Builder.redis(address.host(), address.port())
            .withSsl(url.tls)
            .withTimeout(url.timeout)
            .withClientName("holdfast")
            .withDatabase(sentinel ? 0 : url.database);
    RedisUrl.Login login = sentinel ? url.sentinelLogin : url.login;
    if (login != null) {
      target.withAuthentication(
          Objects.requireNonNullElse(login.user(), "default"), login.password());
    }
    try {
      Link link =
          new Link(
              address,
              client.connect(ByteArrayCodec.INSTANCE, target.build()),
              url,
              observers,
              onClose);
      link.listen();
      return link;
    } catch (RuntimeException e) {
      throw new Trouble(Trouble.Kind.UNSENT, address, "cannot be reached: " + reason(e));
    }
  }

  private static String reason(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    return root instanceof RedisCommandExecutionException
        ? String.valueOf(root.getMessage())
        : root.toString();
  }

  void close() {
    try {
      client.shutdown(0, SHUTDOWN_SECONDS, SECONDS);
    } finally {
      resources
          .shutdown(0, SHUTDOWN_SECONDS, SECONDS)
          .awaitUninterruptibly(SHUTDOWN_SECONDS, SECONDS);
    }
  }
}
