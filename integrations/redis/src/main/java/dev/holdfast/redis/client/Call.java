package dev.holdfast.redis.client;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.List;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * One request, followed until it has a reply. It is sent again only if it certainly did not run
 * (there was no link, or the server turned it away) or if it is repeatable. One thread uses it.
 */
public final class Call {
  private static final long PAUSE_MILLIS = 20;
  private static final int MAX_IMMEDIATE_RETRIES = 4;

  /** Refusals that come before anything has run, and that pass. */
  private static final List<String> PASSING =
      List.of("CLUSTERDOWN", "LOADING", "MASTERDOWN", "BUSY ");

  private final Redis redis;
  private final Caller caller;
  private final Request request;
  private final @Nullable Address fixedServer;
  private final long deadline;

  private @Nullable Address redirected;
  private boolean asking;
  private boolean withSource;
  private int immediateRetries;

  /** When it first had to wait out a refusal; in a pipeline that is long after it was sent. */
  private @Nullable Long waitingSince;

  private @Nullable Link link;
  private @Nullable Wire prefix;
  private @Nullable Wire wire;
  private long sentAt;

  /** The loss of a reply that is being asked for again. */
  private @Nullable Trouble unanswered;

  Call(Redis redis, Caller caller, Request request, @Nullable Address fixedServer) {
    this.redis = redis;
    this.caller = caller;
    this.request = request;
    this.fixedServer = fixedServer;
    this.deadline = System.nanoTime() + redis.url.timeout.toNanos();
  }

  Call send() {
    try {
      while (!trySend()) {
        pause();
      }
      return this;
    } catch (InterruptedException e) {
      throw redis.failure(caller, e, "");
    }
  }

  private boolean trySend() throws InterruptedException {
    redis.checkOpen(caller);
    Address server = redirected != null ? redirected : fixedServer;
    if (server == null) {
      server = redis.layout().ownerOf(request.firstKey());
    }
    try {
      link = redis.links.to(server, caller.patient());
      prefix =
          asking
              ? Wire.of(CommandType.ASKING)
              : request.tracked && link.tracks
                  ? Wire.of(CommandType.CLIENT, "CACHING", "YES")
                  : null;
      sentAt = System.nanoTime();
      wire = link.send(prefix, request.toWire(link, withSource));
      return true;
    } catch (Trouble e) {
      Vitals vitals = redis.links.vitals;
      boolean givesUp =
          caller.patient()
              ? vitals.isDown(server)
              : vitals.troubleOf(server) != null || redis.links.ifOpen(server) != null;
      if (givesUp || !mayRepeatAfter(e)) {
        throw failure(unanswered != null ? unanswered : e);
      }
      redis.lookAround();
      return false;
    }
  }

  /** Waits for the reply, or throws a {@link CacheException} that names the server. */
  public @Nullable Object reply() {
    try {
      while (true) {
        try {
          return link().await(requireNonNull(wire));
        } catch (Trouble e) {
          if (!(e.kind == Trouble.Kind.REFUSED ? heed(e.detail) : mayRepeatAfter(e))) {
            throw failure(e);
          }
          unanswered = e.kind == Trouble.Kind.UNANSWERED ? e : unanswered;
          send();
        }
      }
    } catch (InterruptedException e) {
      throw redis.failure(caller, e, doubt());
    }
  }

  private boolean mayRepeatAfter(Trouble trouble) {
    return (trouble.kind == Trouble.Kind.UNSENT || request.repeatable)
        && deadline - System.nanoTime() > 0;
  }

  /** Returns whether the refusal says how to try again, and prepares for that. */
  private boolean heed(String refusal) throws InterruptedException {
    Duration timeout = redis.url.timeout;
    if (refusal.startsWith("NOSCRIPT")) {
      withSource = true;
    } else if (refusal.startsWith("MOVED ") || refusal.startsWith("ASK ")) {
      asking = refusal.startsWith("ASK ");
      redirected = link().address.redirectedTo(refusal.substring(refusal.lastIndexOf(' ') + 1));
      redis.lookAround();
    } else if (refusal.startsWith("TRYAGAIN")) {
      // The key's slot is being moved, which holds the key as a lock would.
      return waitForChange(caller.patient() ? timeout.plus(redis.url.lockTime) : timeout);
    } else if (refusal.contains("READONLY")) {
      link().close(); // The master has become a replica.
      return waitForChange(timeout);
    } else if (PASSING.stream().anyMatch(refusal::startsWith)) {
      redis.lookAround();
      return caller.patient() && waitForChange(timeout);
    } else {
      return false;
    }
    return immediateRetries++ < MAX_IMMEDIATE_RETRIES || waitForChange(timeout);
  }

  private boolean waitForChange(Duration patience) throws InterruptedException {
    if (waitingSince == null) {
      waitingSince = System.nanoTime();
    }
    long since = waitingSince;
    pause();
    immediateRetries = 0;
    return System.nanoTime() - since < patience.toNanos();
  }

  private void pause() throws InterruptedException {
    redirected = null;
    asking = false;
    MILLISECONDS.sleep(PAUSE_MILLIS);
  }

  private CacheException failure(Trouble trouble) {
    redis.checkOpen(caller);
    return redis.failure(caller, trouble, trouble.kind == Trouble.Kind.UNANSWERED ? doubt() : "");
  }

  private String doubt() {
    return request.repeatable ? "" : "; the write may or may not have been applied";
  }

  /** Returns the link that the request last went by. */
  public Link link() {
    return requireNonNull(link);
  }

  /** Returns the {@link System#nanoTime} from just before the request was last sent. */
  public long sentAt() {
    return sentAt;
  }

  /** After the reply, returns whether the server has agreed to say when the keys change. */
  public boolean isTracked() {
    return !asking && prefix != null && !prefix.isCompletedExceptionally();
  }
}
