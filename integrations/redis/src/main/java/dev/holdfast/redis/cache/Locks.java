package dev.holdfast.redis.cache;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.UnavailableException;
import dev.holdfast.runtime.Log;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * The locks that this node holds in Redis. Each expires unless it is extended, so it outlives its
 * holder by the lock time at most. Safety does not rest on that timing: a commit names its lock's
 * token, and the script refuses it if the lock is no longer there.
 *
 * <p>A free lock goes to whoever asks first, which favours the node that has just had it. So a node
 * that has waited for a while asks for its turn, and the lock is kept for the longest waiter.
 */
final class Locks {
  private static final int EXTENSIONS_PER_LOCK_TIME = 3;

  /** Long enough to outwait a dead holder, and then the next in line. */
  private static final int LOCK_TIMES_TO_WAIT = 3;

  private static final long FIRST_PAUSE = TimeUnit.MICROSECONDS.toNanos(200);
  private static final long LONGEST_PAUSE = MILLISECONDS.toNanos(20);

  /** A lock stands idle until the node whose turn it is polls, so short waits ask for none. */
  private static final long WAIT_BEFORE_TURN = 2 * LONGEST_PAUSE;

  /** A dead waiter holds up the others for this part of the lock time. */
  private static final int TURNS_PER_LOCK_TIME = 10;

  private final Entries entries;
  private final Duration lockTime;
  private final Map<String, Name> held = new ConcurrentHashMap<>();
  private final Future<?> extender;

  Locks(Entries entries) {
    this.entries = entries;
    this.lockTime = entries.redis.url.lockTime;
    this.extender =
        entries.redis.every(lockTime.dividedBy(EXTENSIONS_PER_LOCK_TIME), this::extendAll);
  }

  void keepAlive(String token, Name name) {
    held.put(token, name);
  }

  void letLapse(String token) {
    held.remove(token);
  }

  private void extendAll() {
    held.forEach((token, name) -> entries.sendAndForget(entries.extend(name, token)));
  }

  /** Repeats an attempt, at growing intervals, for as long as somebody else has the key's lock. */
  Answer whenFree(Name name, Supplier<Answer> attempt) {
    long began = System.nanoTime();
    long patience = LOCK_TIMES_TO_WAIT * lockTime.toNanos();
    boolean askedTurn = false;
    try {
      for (long pause = FIRST_PAUSE; ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
        Answer answer = attempt.get();
        if (answer.status() != Answer.Status.BUSY) {
          return answer;
        }
        long waited = System.nanoTime() - began;
        if (waited > patience) {
          throw failure(
              name,
              "has been locked by a processor or writer for over %d ms, so nothing was written; shorten that work, or raise lock-time"
                  .formatted(NANOSECONDS.toMillis(patience)),
              null);
        }
        if (waited > WAIT_BEFORE_TURN) {
          askedTurn = true;
          askTurn(name, waited);
        }
        LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(pause / 2, pause));
        if (Thread.currentThread().isInterrupted()) {
          throw failure(
              name, "is locked, and the wait for it was interrupted", new InterruptedException());
        }
      }
    } finally {
      if (askedTurn) {
        entries.sendAndForget(entries.endTurn(name));
      }
    }
  }

  private void askTurn(Name name, long waited) {
    long keep = Math.max(lockTime.toNanos() / TURNS_PER_LOCK_TIME, WAIT_BEFORE_TURN);
    entries.sendAndForget(
        entries.askTurn(name, NANOSECONDS.toMillis(waited), NANOSECONDS.toMillis(keep)));
  }

  UnavailableException lost(Name name) {
    return new UnavailableException(
        UnavailableException.Reason.LOCK_LOST,
        about(
            name,
            "was not written, because its lock was lost meanwhile: this node was paused or cut off for longer than lock-time, or the server restarted or evicted the lock; try again"));
  }

  private CacheException failure(Name name, String what, @Nullable Throwable cause) {
    return new CacheException(about(name, what), cause);
  }

  private String about(Name name, String what) {
    return Log.about(
        entries.caller.cacheName(),
        "a key in Redis at " + entries.redis.serverOf(name) + " " + what);
  }

  void close() {
    extender.cancel(false);
  }
}
