package dev.holdfast.redis.client;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.redis.client.RedisUrl.Login;
import io.lettuce.core.protocol.CommandType;
import java.net.PasswordAuthentication;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The login for the masters: the URL's, or the latest that the application's supplier has given.
 */
final class Credentials {
  /** The attempts to reach all the masters of a cluster share one answer. */
  private static final long FRESH = MILLISECONDS.toNanos(200);

  /** A service can take far longer to issue a token than Redis to answer. */
  private static final int SUPPLIER_SECONDS = 30;

  private final RedisUrl url;
  private final Executor background;
  private final @Nullable Supplier<PasswordAuthentication> supplier;

  /** Guards the two fields below. */
  private final ReentrantLock asking = new ReentrantLock();

  private @Nullable Login latest;
  private long askedAt;

  Credentials(
      RedisUrl url, @Nullable Supplier<PasswordAuthentication> supplier, Executor background) {
    this.background = background;
    this.url = url;
    this.supplier = supplier;
  }

  boolean rotate() {
    return supplier != null;
  }

  @Nullable Login forServer(Address server) throws Trouble, InterruptedException {
    if (supplier == null) {
      return url.login;
    }
    asking.lockInterruptibly();
    try {
      if (latest == null || System.nanoTime() - askedAt > FRESH) {
        PasswordAuthentication given =
            CompletableFuture.supplyAsync(supplier, background)
                .thenApply(answer -> requireNonNull(answer, "it returned null"))
                .get(SUPPLIER_SECONDS, TimeUnit.SECONDS);
        latest = new Login(given.getUserName(), new String(given.getPassword()));
        askedAt = System.nanoTime();
      }
      return latest;
    } catch (ExecutionException | TimeoutException e) {
      throw new Trouble(
          Trouble.Kind.UNSENT,
          server,
          "cannot be given a login, since redis-credentials failed: "
              + Objects.requireNonNullElse(e.getCause(), e));
    } finally {
      asking.unlock();
    }
  }

  /**
   * Logs an open link in again if its login has changed, since a service ends it with its token.
   */
  void renew(Link link) throws Trouble, InterruptedException {
    Login login = forServer(link.address);
    if (login != null && !login.equals(link.login)) {
      link.ask(CommandType.AUTH, login.userOrDefault(), login.password());
      link.login = login;
    }
  }
}
