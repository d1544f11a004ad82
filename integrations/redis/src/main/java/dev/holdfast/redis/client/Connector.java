package dev.holdfast.redis.client;

import static java.util.Objects.requireNonNull;

import dev.holdfast.redis.client.RedisUrl.Login;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.StatefulRedisConnection;
import java.lang.management.ManagementFactory;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** Opens links: connects, checks the certificate, logs in, and selects the database. */
final class Connector {
  /** A JVM's first connection loads many hundreds of classes, and its second next to none. */
  private static final int CLASSES_OF_A_COLD_START = 50;

  private static final int COLD_ATTEMPTS = 5;

  final RedisUrl url;
  private final Credentials credentials;
  private final Observers observers;
  private final Lettuce lettuce;
  private final AtomicBoolean first = new AtomicBoolean(true);

  Connector(RedisUrl url, Credentials credentials, Observers observers) {
    this.url = url;
    this.credentials = credentials;
    this.observers = observers;
    this.lettuce = new Lettuce(url);
  }

  Link connect(Address address, boolean sentinel) throws Trouble, InterruptedException {
    Login login = sentinel ? url.sentinelLogin : credentials.forServer(address);
    RedisURI.Builder target =
        RedisURI.Builder.redis(address.host(), address.port())
            .withSsl(url.tls)
            .withTimeout(url.timeout)
            .withClientName("holdfast")
            .withDatabase(sentinel ? 0 : url.database);
    if (login != null) {
      target.withAuthentication(login.userOrDefault(), login.password());
    }
    RuntimeException failure = null;
    for (String name : certifiableNames(address)) {
      try {
        Link link = new Link(address, open(target.build(), name), url, observers);
        link.login = login;
        link.listen();
        return link;
      } catch (RuntimeException e) {
        if (!isDistrust(e)) {
          throw new Trouble(Trouble.Kind.UNSENT, address, "cannot be reached: " + reason(e));
        }
        failure = e;
      }
    }
    throw Trouble.mistake(address, "cannot be reached: " + reason(requireNonNull(failure)));
  }

  /**
   * A managed cluster announces numeric addresses, while its certificate has the name that the user
   * was given.
   */
  private List<String> certifiableNames(Address address) {
    Stream<Address> given =
        url.tls && address.isNumeric() && !url.hosts.contains(address)
            ? url.hosts.stream().filter(host -> !host.isNumeric())
            : Stream.empty();
    return Stream.concat(given, Stream.of(address)).map(Address::host).distinct().toList();
  }

  /** The first connection is tried again if its time went on loading classes. */
  private StatefulRedisConnection<byte[], byte[]> open(RedisURI target, String name) {
    for (int left = first.getAndSet(false) ? COLD_ATTEMPTS : 1; ; left--) {
      long classes = left == 1 ? 0 : loadedClasses();
      try {
        return lettuce.connect(target, name);
      } catch (RuntimeException e) {
        if (left == 1 || !isTimeout(e) || loadedClasses() - classes < CLASSES_OF_A_COLD_START) {
          throw e;
        }
      }
    }
  }

  private static long loadedClasses() {
    return ManagementFactory.getClassLoadingMXBean().getTotalLoadedClassCount();
  }

  /** The JDK, Netty and Lettuce have several such exceptions, with no type in common. */
  private static boolean isTimeout(Throwable failure) {
    return causes(failure)
        .anyMatch(cause -> cause.getClass().getName().endsWith("TimeoutException"));
  }

  private static boolean isDistrust(Throwable failure) {
    return causes(failure).anyMatch(GeneralSecurityException.class::isInstance);
  }

  private static String reason(Throwable failure) {
    Throwable root = causes(failure).reduce(failure, (outer, inner) -> inner);
    return root instanceof RedisCommandExecutionException
        ? String.valueOf(root.getMessage())
        : root.toString();
  }

  private static Stream<Throwable> causes(Throwable failure) {
    Throwable cause = failure.getCause();
    return Stream.concat(Stream.of(failure), cause == null ? Stream.empty() : causes(cause));
  }

  void close() {
    lettuce.close();
  }
}
