package dev.holdfast.jcache.local;

import static java.util.Objects.requireNonNull;

import dev.holdfast.EntryOptions;
import dev.holdfast.Fetched;
import dev.holdfast.Reservation;
import dev.holdfast.core.Load;
import dev.holdfast.core.Seat;
import dev.holdfast.core.Upkeep;
import dev.holdfast.core.Watch;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.jcache.Copies;
import dev.holdfast.jcache.Failures;
import dev.holdfast.runtime.Lifetime;
import dev.holdfast.runtime.Log;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Makes reservations: loads whose answer comes from a caller, later, instead of from a fetcher. */
final class Reservations<K, V> {
  private final Lifetime lifetime;
  private final Loads<K, V> loads;
  private final Answers<K, V> answers;
  private final Upkeep<K, V> upkeep;
  private final Copies copies;

  Reservations(
      Lifetime lifetime,
      Loads<K, V> loads,
      Answers<K, V> answers,
      Upkeep<K, V> upkeep,
      Copies copies) {
    this.lifetime = lifetime;
    this.loads = loads;
    this.answers = answers;
    this.upkeep = upkeep;
    this.copies = copies;
  }

  /** Reserves a key that was just missed. */
  Reservation<K, V> of(K key) {
    return of(key, loads.join(key, Seat.Want.VALUE));
  }

  Reservation<K, V> of(K key, Seat<K, V> seat) {
    return new Reserved(key, seat.load(), seat.leads());
  }

  // Neither a watch nor a future may refer to a reservation, or that could never be collected.

  private Watch watch(Reservation<K, V> reservation, Load<K, V> load) {
    return upkeep.watch(reservation, () -> answers.fail(load, abandoned("garbage-collected")));
  }

  private CompletableFuture<@Nullable V> futureOf(Load<K, V> load) {
    CompletableFuture<@Nullable V> future = new CompletableFuture<>();
    loads.whenDoneOrGivenUp(
        load,
        future,
        () -> {
          try {
            future.complete(valueOf(load));
          } catch (Throwable e) {
            future.completeExceptionally(e);
          }
        },
        () -> {});
    return future;
  }

  private @Nullable V valueOf(Load<K, V> load) {
    return loads.resultOf(load, Seat.Want.VALUE) == null ? null : copies.ofNullable(load.value());
  }

  private static CancellationException abandoned(String how) {
    return new CancellationException("the reservation was abandoned: " + how + " unfilled");
  }

  private final class Reserved implements Reservation<K, V> {
    private final K key;
    private final Load<K, V> load;
    private final AtomicBoolean answered = new AtomicBoolean();

    /** Null unless this is the owner's. */
    private final @Nullable Watch watch;

    Reserved(K key, Load<K, V> load, boolean owns) {
      this.key = key;
      this.load = load;
      if (owns) {
        load.runsHere(false);
      }
      this.watch = owns ? watch(this, load) : null;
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
      if (!load.done.isOpen()) {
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
      lifetime.checkOpen();
      beginAnswer();
      answers.of(load, fetched).give();
      Throwable refusal = load.failure();
      if (refusal != null && !lifetime.isClosed()) {
        Failures failures = new Failures();
        failures.add(refusal);
        failures.throwFirst();
      }
    }

    @Override
    public void fail(Throwable cause) {
      requireNonNull(cause, "cause is null");
      beginAnswer();
      answers.failHere(load, cause);
    }

    private void beginAnswer() {
      if (!tryBeginAnswer()) {
        throw new IllegalStateException(
            Log.about(
                lifetime.name,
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
      return valueOf(load);
    }

    @Override
    public @Nullable V await(Duration timeout) throws InterruptedException, TimeoutException {
      if (!load.await(Clock.nanos(timeout))) {
        throw new TimeoutException(
            Log.about(lifetime.name, "the reservation was not filled in " + timeout));
      }
      return valueOf(load);
    }

    @Override
    public CompletableFuture<@Nullable V> toFuture() {
      return futureOf(load);
    }

    @Override
    public void close() {
      if (tryBeginAnswer()) {
        answers.failHere(load, abandoned("closed"));
      }
    }
  }
}
