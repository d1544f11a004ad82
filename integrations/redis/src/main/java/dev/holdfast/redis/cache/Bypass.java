package dev.holdfast.redis.cache;

import dev.holdfast.OnRedisFailure;
import dev.holdfast.jcache.Parts;
import dev.holdfast.redis.client.Call;
import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.Request;
import dev.holdfast.redis.client.UnavailableException;
import dev.holdfast.redis.client.UnavailableException.Reason;
import dev.holdfast.runtime.RepeatedWarning;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The {@code on-redis-failure} setting: whether a call that can do without Redis throws or does so.
 *
 * <p>A cache stays bypassed for a moment after an outage, since Redis has stale entries until every
 * node has paid its {@link Debts}. It stores nothing then either: Hibernate, told of a miss, would
 * overwrite a soft lock.
 */
final class Bypass {
  final boolean isOn;
  private final Entries entries;
  private final Debts debts;
  private final RepeatedWarning refusals;
  private final AtomicLong writes = new AtomicLong();

  Bypass(Parts<?, ?> parts, Entries entries, Debts debts) {
    this.isOn = parts.configuration.getOnRedisFailure() == OnRedisFailure.BYPASS;
    this.entries = entries;
    this.debts = debts;
    this.refusals = new RepeatedWarning(parts.name);
  }

  /** Returns whether Redis is to be left alone, even if it answers. */
  boolean isRecovering() {
    return isOn && (entries.redis.isSettling() || debts.owesClear());
  }

  /** A call that cannot do without Redis waits for what the others are spared by a miss. */
  void awaitRecovery() {
    if (isOn) {
      entries.redis.awaitSettled(entries.caller);
    }
  }

  /** Throws the failure, unless the call is to go on without Redis. */
  void excuse(UnavailableException failure) {
    if (!isOn) {
      throw failure;
    }
    if (failure.reason != Reason.UNSENT && failure.reason != Reason.UNANSWERED) {
      // The heartbeat logs the others.
      refusals.log("a call went on without Redis", failure);
    }
  }

  <T extends @Nullable Object> T either(Supplier<T> withRedis, Supplier<T> without) {
    try {
      if (!isRecovering()) {
        return withRedis.get();
      }
    } catch (UnavailableException e) {
      excuse(e);
    }
    return without.get();
  }

  /** Like {@link Entries#pipeline}, and returns the items that have had to do without Redis. */
  <T> List<T> pipeline(List<T> items, Function<T, Request> request, BiConsumer<T, Call> replies) {
    if (isRecovering()) {
      return items;
    }
    List<T> bypassed = new ArrayList<>();
    Pipeline.run(
        items,
        request.andThen(entries::send),
        replies,
        (item, failure) -> {
          excuse(failure);
          bypassed.add(item);
        });
    return bypassed;
  }

  /** Stands in for a write of each key. */
  void invalidate(List<Name> names) {
    if (!names.isEmpty()) {
      writes.incrementAndGet();
      debts.invalidate(names);
    }
  }

  /** Runs a removal that has to search Redis. If that cannot be done, the whole cache is owed. */
  long removeMany(LongSupplier removal) {
    writes.incrementAndGet();
    try {
      return removal.getAsLong();
    } catch (UnavailableException e) {
      excuse(e);
      debts.oweClear();
      debts.payInBackground();
      return 0;
    }
  }

  /** Callers share a bypassed load unless this node has written to the cache since it began. */
  Guard guardOfLoad() {
    return Guard.bypassed(writes.get());
  }
}
