package dev.holdfast.redis.cache;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.redis.client.Call;
import dev.holdfast.redis.client.Replies;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What entry.lua replies. */
final class Answer {
  /** In the order of the script's numbers. */
  enum Status {
    DONE,
    /** Somebody else has the key's lock. */
    BUSY,
    /** The write's guard did not hold. */
    CHANGED,
    LOCK_LOST
  }

  private static final List<Status> STATUSES = List.of(Status.values());

  /** Milliseconds for an entry with no deadline, as PTTL gives them. */
  private static final long ETERNAL = -1;

  private final List<?> fields;
  final Call call;

  Answer(Call call) {
    this.call = call;
    this.fields = Replies.list(call.reply());
  }

  Status status() {
    return STATUSES.get((int) Replies.number(fields.get(0)));
  }

  /** Returns the milliseconds until somebody should look for the entry's expiry, or below 0. */
  long due() {
    return Replies.number(fields.get(1));
  }

  byte @Nullable [] stored() {
    byte[] stored = Replies.bytes(fields.get(2));
    return stored.length == 0 ? null : stored;
  }

  /** Returns the nanoseconds that the entry has left at least, or {@link Clock#NEVER}. */
  long timeLeft(long nanoTime) {
    long millis = Replies.number(fields.get(3));
    return millis == ETERNAL
        ? Clock.NEVER
        : Math.max(0, MILLISECONDS.toNanos(Math.max(0, millis)) - (nanoTime - call.sentAt()));
  }

  /** Returns the marker of the loads in flight, or the empty string. */
  String marker() {
    return Replies.text(fields.get(4));
  }

  /** For a write that is done, returns whether there was an entry before it. */
  boolean foundEntry() {
    return Replies.number(fields.get(5)) == 1;
  }

  /** For a write that is done, returns whether it took a value. */
  boolean tookValue() {
    return Replies.number(fields.get(6)) == 1;
  }
}
