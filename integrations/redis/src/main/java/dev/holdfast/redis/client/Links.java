package dev.holdfast.redis.client;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * One link to each server. Connecting happens in the background, and everyone who needs a server
 * waits for the same attempt.
 */
final class Links {
  private static final long BETWEEN_ATTEMPTS = MILLISECONDS.toNanos(50);

  /** What is done with a new link before anybody else may use it. */
  interface Preparation {
    void prepare(Link link) throws Trouble, InterruptedException;
  }

  final Vitals vitals;
  private final long timeout;
  private final Connector connector;
  private final Executor background;
  private final Preparation preparation;
  private final Runnable onLoss;
  private final Map<Address, Attempt> attempts = new ConcurrentHashMap<>();

  private record Attempt(CompletableFuture<Link> link, long began) {
    @Nullable Link ifOpen() {
      Link made = link.isCompletedExceptionally() ? null : link.getNow(null);
      return made != null && made.isOpen() ? made : null;
    }

    boolean isSpent(long pause) {
      return link.isDone() && ifOpen() == null && System.nanoTime() - began > pause;
    }
  }

  Links(
      Connector connector,
      Executor background,
      Vitals vitals,
      Preparation preparation,
      Runnable onLoss) {
    this.timeout = connector.url.timeout.toNanos();
    this.connector = connector;
    this.background = background;
    this.vitals = vitals;
    this.preparation = preparation;
    this.onLoss = onLoss;
  }

  /** Returns the server's link, unless the server is known to be in no state for this caller. */
  Link to(Address address, boolean patient) throws Trouble, InterruptedException {
    long patience = Math.min(timeout, vitals.patience(address, patient));
    Link link = await(address, attempt(address, BETWEEN_ATTEMPTS), patience);
    if (!patient && link.isSilent()) {
      throw new Trouble(Trouble.Kind.UNSENT, address, "has not answered its heartbeat");
    }
    return link;
  }

  /** Returns the server's link, waiting for one attempt to connect if there is none. */
  Link connect(Address address) throws Trouble, InterruptedException {
    return await(address, attempt(address, 0), timeout);
  }

  private Link await(Address address, Attempt attempt, long nanos)
      throws Trouble, InterruptedException {
    try {
      return attempt.link.get(nanos, NANOSECONDS);
    } catch (TimeoutException e) {
      Trouble late =
          new Trouble(
              Trouble.Kind.UNSENT,
              address,
              "cannot be reached in " + NANOSECONDS.toMillis(timeout) + " ms");
      vitals.failed(address, late, attempt.began + timeout);
      throw late;
    } catch (ExecutionException e) {
      throw (Trouble) requireNonNull(e.getCause());
    }
  }

  @Nullable Link ifOpen(Address address) {
    Attempt attempt = attempts.get(address);
    return attempt == null ? null : attempt.ifOpen();
  }

  List<Link> open() {
    return attempts.values().stream().map(Attempt::ifOpen).filter(Objects::nonNull).toList();
  }

  /** Begins to connect, unless that is done or under way. */
  void ensure(Address address) {
    attempt(address, BETWEEN_ATTEMPTS);
  }

  private Attempt attempt(Address address, long pause) {
    Attempt last = attempts.get(address);
    if (last != null && !last.isSpent(pause)) {
      return last;
    }
    Attempt next = new Attempt(new CompletableFuture<>(), System.nanoTime());
    if (last == null
        ? attempts.putIfAbsent(address, next) != null
        : !attempts.replace(address, last, next)) {
      return attempt(address, pause);
    }
    background.execute(() -> run(address, next));
    return next;
  }

  private void run(Address address, Attempt attempt) {
    Link link = null;
    try {
      link = connector.connect(address, /* sentinel= */ false);
      long began = System.nanoTime();
      Greeting.greet(link, connector.url.database);
      preparation.prepare(link);
      link.trustFrom(began);
      link.reportTo(vitals, onLoss);
      vitals.healed(address);
      attempt.link.complete(link);
    } catch (Trouble | InterruptedException | RuntimeException | Error e) {
      if (link != null) {
        link.close();
      }
      Trouble trouble =
          e instanceof Trouble known
              ? known.unsent()
              : new Trouble(Trouble.Kind.UNSENT, address, "cannot be used: " + e);
      vitals.failed(address, trouble, attempt.began + timeout);
      attempt.link.completeExceptionally(trouble);
    }
  }

  /** Closes the link to a server that is no longer a master. */
  @SuppressWarnings("FutureReturnValueIgnored") // An attempt that fails leaves nothing to close.
  void retire(Address address) {
    Attempt attempt = attempts.remove(address);
    if (attempt != null) {
      attempt.link.thenAccept(Link::close);
    }
    vitals.healed(address);
  }
}
