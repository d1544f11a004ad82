package dev.holdfast.jcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.EntryOptions;
import dev.holdfast.Fetched;
import dev.holdfast.Reservation;
import dev.holdfast.core.Clock;
import dev.holdfast.core.Core;
import dev.holdfast.core.Load;
import dev.holdfast.core.Log;
import dev.holdfast.core.Watch;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A {@link Load} whose answer comes from a caller, later, instead of from a fetcher. */
final class CacheReservation<K, V> implements Reservation<K, V> {
  private final Parts<K, V> parts;
  private final Core<K, V> core;
  private final Loads<K, V> loads;
  private final K key;
  private final Load<K, V> load;
  private final AtomicBoolean answered = new AtomicBoolean();

  /** Null unless this is the owner's. */
  private final @Nullable Watch watch;

  CacheReservation(
      Parts<K, V> parts, Core<K, V> core, Loads<K, V> loads, K key, Load.Share<K, V> share) {
    this.parts = parts;
    this.core = core;
    this.loads = loads;
    this.key = key;
    this.load = share.load();
    if (share.leads()) {
      load.runsHere(false);
    }
    // The action must not refer to this object, or it could never be collected.
    this.watch =
        share.leads()
            ? core.watch(this, () -> loads.fail(share.load(), abandoned("garbage-collected")))
            : null;
  }

  private static CancellationException abandoned(String how) {
    return new CancellationException("the reservation was abandoned: " + how + " unfilled");
  }

  @Override
  public K key() {
    return key;
  }

  @Override
  public boolean isOwner() {
    return watch != null;
  }

  @Override
  public State state() {
    if (!load.isDone()) {
      return State.WAITING;
    }
    return load.result() == null && load.failure() != null ? State.FAILED : State.SUCCEEDED;
  }

  @Override
  public void fill(V value) {
    fill(value, EntryOptions.defaults());
  }

  @Override
  public void fill(V value, EntryOptions options) {
    Fetched<V> fetched = Fetched.of(requireNonNull(value, "value is null"), options);
    core.checkOpen();
    beginAnswer();
    loads.answer(load, fetched);
    Throwable refusal = load.failure();
    if (refusal != null && !core.isClosed()) {
      Failures failures = new Failures();
      failures.add(refusal);
      failures.throwFirst();
    }
  }

  @Override
  public void fail(Throwable cause) {
    requireNonNull(cause, "cause is null");
    beginAnswer();
    loads.fail(load, cause);
  }

  private void beginAnswer() {
    if (!tryBeginAnswer()) {
      throw new IllegalStateException(
          Log.about(
              parts.name,
              isOwner()
                  ? "the reservation has already been filled, failed or closed"
                  : "only the reservation's owner can fill or fail it; check isOwner()"));
    }
  }

  private boolean tryBeginAnswer() {
    if (watch == null || !answered.compareAndSet(false, true)) {
      return false;
    }
    try {
      watch.cancel();
    } finally {
      Reference.reachabilityFence(this);
    }
    return true;
  }

  @Override
  public @Nullable V await() throws InterruptedException {
    load.await(Clock.NEVER);
    return value();
  }

  @Override
  public @Nullable V await(Duration timeout) throws InterruptedException, TimeoutException {
    if (!load.await(Clock.nanos(timeout))) {
      throw new TimeoutException(
          Log.about(parts.name, "the reservation was not filled in " + timeout));
    }
    return value();
  }

  @Override
  public CompletableFuture<@Nullable V> toFuture() {
    return futureOf(load, loads, parts.copies);
  }

  /** Static, so that a pending future does not keep an abandoned reservation reachable. */
  private static <K, V> CompletableFuture<@Nullable V> futureOf(
      Load<K, V> load, Loads<K, V> loads, Copies copies) {
    CompletableFuture<@Nullable V> future = new CompletableFuture<>();
    load.whenDone(
        () -> {
          try {
            future.complete(valueOf(load, loads, copies));
          } catch (Throwable e) {
            future.completeExceptionally(e);
          }
        });
    return future;
  }

  private @Nullable V value() {
    return valueOf(load, loads, parts.copies);
  }

  private static <K, V> @Nullable V valueOf(Load<K, V> load, Loads<K, V> loads, Copies copies) {
    return loads.resultOf(load, false) == null ? null : copies.ofNullable(load.value());
  }

  @Override
  public void close() {
    if (tryBeginAnswer()) {
      loads.fail(load, abandoned("closed"));
    }
  }
}
