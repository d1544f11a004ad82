package dev.holdfast.jcache.local;

import dev.holdfast.Fetched;
import dev.holdfast.Fetcher;
import dev.holdfast.core.Load;
import dev.holdfast.core.Seat;
import dev.holdfast.core.SharedLoads;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.jcache.Copies;
import dev.holdfast.jcache.Drafts;
import dev.holdfast.jcache.LoaderCalls;
import dev.holdfast.runtime.Backlog;
import dev.holdfast.runtime.Nesting;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one load path, behind read-through, {@code fetch}, refreshes and reservations: take a {@link
 * Seat} at the key's {@link Load}, run the user's code if this caller leads, and answer for all.
 */
final class Loads<K, V> {
  /** The user's function, for a load that answers later. */
  interface AsyncFetcher<K, V> {
    @Nullable CompletionStage<? extends @Nullable Fetched<? extends V>> start(K key);
  }

  private final SharedLoads<K, V> shared;
  private final Answers<K, V> answers;
  private final Drafts<K, V> drafts;
  private final Copies copies;
  private final LoaderCalls calls;
  private final Backlog backlog;

  Loads(
      SharedLoads<K, V> shared,
      Answers<K, V> answers,
      Drafts<K, V> drafts,
      Copies copies,
      LoaderCalls calls,
      Backlog backlog) {
    this.shared = shared;
    this.answers = answers;
    this.drafts = drafts;
    this.copies = copies;
    this.calls = calls;
    this.backlog = backlog;
  }

  static <K, V> Fetcher<K, V> fetcherOf(Function<? super K, ? extends @Nullable V> function) {
    return key -> cached(function.apply(key));
  }

  static <K, V> AsyncFetcher<K, V> asyncFetcherOf(
      Function<? super K, ? extends CompletionStage<? extends @Nullable V>> function) {
    return key -> {
      CompletionStage<? extends @Nullable V> stage = function.apply(key);
      return stage == null ? null : stage.thenApply(Loads::cached);
    };
  }

  private static <V> @Nullable Fetched<V> cached(@Nullable V value) {
    return value == null ? null : Fetched.of(value);
  }

  /** Returns the entry of a key that was just missed, pinned if asked, or null if there is none. */
  @Nullable Entry<K, V> load(K key, Fetcher<? super K, ? extends V> fetcher, Seat.Want want) {
    while (true) {
      try (Seat<K, V> seat = join(key, want)) {
        Load<K, V> load = seat.load();
        if (seat.leads()) {
          run(load, fetcher);
        }
        load.await();
        if (!seat.mustRetry()) {
          return resultOf(load, want);
        }
      }
    }
  }

  /** Seats the caller, once listeners have room for the event and the key's writer is done. */
  Seat<K, V> join(K key, Seat.Want want) {
    awaitRoom();
    return answers.lookAgain(shared.join(drafts.keyToStore(key), want));
  }

  void awaitRoom() {
    backlog.awaitRoom();
  }

  /** Like {@link #join}, but returns null rather than wait. */
  @Nullable Seat<K, V> tryJoin(K key, Seat.Want want) {
    Seat<K, V> seat = shared.tryJoin(drafts.keyToStore(key), want);
    return seat == null ? null : answers.lookAgain(seat);
  }

  /** Like {@link #join} without a wait; see {@link SharedLoads#joinAsync}. */
  void joinAsync(K key, Seat.Want want, Consumer<Supplier<Seat<K, V>>> action) {
    shared.joinAsync(
        drafts.keyToStore(key),
        want,
        backlog.workers::executeUrgently,
        seated -> action.accept(() -> answers.lookAgain(seated.get())));
  }

  /** Runs the fetcher and answers the load. It throws only what a synchronous listener does. */
  void run(Load<K, V> load, Fetcher<? super K, ? extends V> fetcher) {
    Fetched<? extends V> fetched;
    try {
      fetched = calls.call(() -> fetcher.fetch(copies.ofKey(load.key)));
    } catch (Throwable e) {
      answers.failHere(load, e);
      return;
    }
    answers.of(load, fetched).give();
  }

  /** Starts the fetcher, and passes on the answer to the load when that is known. */
  void ask(Load<K, V> load, AsyncFetcher<K, V> fetcher, Consumer<Supplier<Answer>> receiver) {
    load.runsHere(true);
    calls.<Fetched<? extends V>>callAsync(
        () -> fetcher.start(copies.ofKey(load.key)),
        () -> load.runsHere(false),
        (fetched, failure) ->
            receiver.accept(
                () ->
                    failure == null ? answers.of(load, fetched) : answers.failure(load, failure)));
  }

  /** Returns what an ended load has for one caller, or throws its failure. */
  @Nullable Entry<K, V> resultOf(Load<K, V> load, Seat.Want want) {
    Entry<K, V> entry = load.result();
    Throwable failure = load.failure();
    if (entry == null && failure != null) {
      throw calls.failure(failure);
    }
    if (entry != null && want == Seat.Want.LEASE) {
      load.pinResult();
    }
    return entry;
  }

  /**
   * Runs what completes a caller's future, when the load has ended. The future's callbacks may want
   * any key, so they do not run on a thread that is in the middle of work on other keys.
   */
  void whenDone(Load<K, V> load, Runnable completion) {
    load.done.whenOpen(elsewhereIfBusy(load, completion));
  }

  /**
   * Like {@link #whenDone}, but if the caller cancels its future or lets it time out, runs the
   * other action instead. A load that hangs then keeps nothing of those who have given up on it.
   */
  void whenDoneOrGivenUp(
      Load<K, V> load, CompletableFuture<?> future, Runnable completion, Runnable ifGivenUp) {
    Runnable action = elsewhereIfBusy(load, completion);
    load.done.whenOpen(action);
    var unused =
        future.whenComplete(
            (value, failure) -> {
              if (load.done.withdraw(action)) {
                ifGivenUp.run();
              }
            });
  }

  private Runnable elsewhereIfBusy(Load<K, V> load, Runnable completion) {
    if (load.done.isOpen()) {
      return completion;
    }
    return () -> {
      if (Nesting.isInside()) {
        backlog.workers.executeUrgently(completion);
      } else {
        completion.run();
      }
    };
  }
}
