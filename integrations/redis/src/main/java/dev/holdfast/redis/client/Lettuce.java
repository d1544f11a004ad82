package dev.holdfast.redis.client;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.SslOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.protocol.ProtocolVersion;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.NettyCustomizer;
import io.lettuce.core.resource.SocketAddressResolver;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.ChannelOption;
import io.netty.resolver.DefaultAddressResolverGroup;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;

/**
 * Lettuce, set up to open connections that neither reconnect nor replay. It owns the I/O threads.
 *
 * <p>A framework's BOM chooses the versions of Lettuce and Netty. This is built with Lettuce 6,
 * which runs on both Netty 4.1 and 4.2, and uses only what Lettuce 7 has too.
 */
final class Lettuce {
  /** The fewest that Lettuce accepts. They start when they are first needed. */
  private static final int THREADS = 2;

  private static final int SHUTDOWN_SECONDS = 2;

  private final ClientResources resources;
  private final RedisClient client;

  /** For the connections being opened, the name that each one's certificate must have. */
  private final Map<RedisURI, String> certified =
      Collections.synchronizedMap(new IdentityHashMap<>());

  Lettuce(RedisUrl url) {
    this.resources =
        ClientResources.builder()
            .ioThreadPoolSize(THREADS)
            .computationThreadPoolSize(THREADS)
            .addressResolverGroup(DefaultAddressResolverGroup.INSTANCE)
            .socketAddressResolver(new Naming())
            .nettyCustomizer(new AbortOnClose())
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

  /** Lettuce 7 would act on such notices by itself. */
  private static ClientOptions.Builder withoutMaintenanceNotices(ClientOptions.Builder options) {
    try {
      Class<?> notices = Class.forName("io.lettuce.core.MaintNotificationsConfig");
      ClientOptions.Builder.class
          .getMethod("maintNotificationsConfig", notices)
          .invoke(options, notices.getMethod("disabled").invoke(null));
    } catch (ReflectiveOperationException lettuce6) {
      // It has none.
    }
    return options;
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

  /** A write that has been given up on must not be delivered when the network comes back. */
  private static final class AbortOnClose implements NettyCustomizer {
    @Override
    public void afterBootstrapInitialized(Bootstrap bootstrap) {
      bootstrap.option(ChannelOption.SO_LINGER, 0);
    }
  }

  /** TLS checks the name that a socket's address bears, so this gives a numeric one a name. */
  private final class Naming extends SocketAddressResolver {
    @Override
    public SocketAddress resolve(RedisURI target) {
      String name = certified.get(target);
      if (name == null || name.equals(target.getHost())) {
        return InetSocketAddress.createUnresolved(target.getHost(), target.getPort());
      }
      try {
        byte[] number = InetAddress.getByName(target.getHost()).getAddress();
        return new InetSocketAddress(InetAddress.getByAddress(name, number), target.getPort());
      } catch (UnknownHostException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /** Connects to the target; with TLS, its certificate must be for the given name. */
  StatefulRedisConnection<byte[], byte[]> connect(RedisURI target, String name) {
    certified.put(target, name);
    try {
      return client.connect(ByteArrayCodec.INSTANCE, target);
    } finally {
      certified.remove(target);
    }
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
