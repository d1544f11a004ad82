package dev.holdfast.redis.cache;

import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.Replies;
import dev.holdfast.redis.client.Request;
import dev.holdfast.redis.client.Script;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Finds the entries that Redis has expired, for listeners. Keyspace notifications would need a
 * change to the server, and carry no value. So while anybody listens, writers leave a shadow of
 * each entry and note its deadline in a sorted set, which the listening nodes poll. Whoever first
 * meets a shadow without its entry, a poller or a writer, deletes it and publishes the expiry:
 * once, and before the key's next creation.
 */
final class Expiries {
  private static final Script SCRIPT = new Script(Expiries.class, "due.lua");
  private static final Duration POLL = Duration.ofMillis(500);

  private final Entries entries;
  private final AtomicBoolean polling = new AtomicBoolean();
  private @Nullable Future<?> poller;

  Expiries(Entries entries) {
    this.entries = entries;
  }

  /** The set may be on another server, and the write stands anyway, so the reply is not awaited. */
  void schedule(Name name, long delayMillis) {
    entries.sendAndForget(request("add", name, delayMillis).repeatable());
  }

  synchronized void setPolling(boolean wanted) {
    if (wanted && poller == null) {
      poller = entries.redis.every(POLL, this::beginPoll);
    } else if (!wanted && poller != null) {
      poller.cancel(false);
      poller = null;
    }
  }

  private void beginPoll() {
    if (polling.compareAndSet(false, true)) {
      entries.redis.inBackground(this::poll);
    }
  }

  private void poll() {
    try {
      List<Name> due;
      do {
        due =
            Replies.list(
                    entries.redis.send(entries.caller, request("take", Pipeline.DEPTH)).reply())
                .stream()
                .map(name -> new Name(Replies.bytes(name)))
                .toList();
        entries.pipeline(due, entries::reap, entries::await);
      } while (due.size() == Pipeline.DEPTH);
    } catch (CacheException | IllegalStateException e) {
      // The heartbeat reports a lost server. What was missed is announced at the key's next write.
    } finally {
      polling.set(false);
    }
  }

  private Request request(Object... arguments) {
    return Request.run(SCRIPT, List.of(entries.names.due()), arguments);
  }
}
