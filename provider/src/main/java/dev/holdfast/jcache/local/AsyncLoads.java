package dev.holdfast.jcache.local;

import dev.holdfast.Lease;
import dev.holdfast.core.Load;
import dev.holdfast.core.Seat;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.jcache.Copies;
import dev.holdfast.runtime.Backlog;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The misses of {@code getAsync} and {@code fetchAsync}: the steps of {@link Loads#load}, with a
 * callback wherever those would wait.
 */
final class AsyncLoads<K, V> {
  private final Loads<K, V> loads;
  private final Copies copies;
  private final Backlog backlog;
  private final BooleanSupplier storingMayBlock;

  /** Takes what tells whether a caller had better not store a value itself just now. */
  AsyncLoads(Loads<K, V> loads, Copies copies, Backlog backlog, BooleanSupplier storingMayBlock) {
    this.loads = loads;
    this.copies = copies;
    this.backlog = backlog;
    this.storingMayBlock = storingMayBlock;
  }

  /**
   * Carries on from the caller's read, which found the given entry or none.
   *
   * @param present turns the entry into what the caller gets, a value or a lease
   */
  <T> CompletableFuture<@Nullable T> complete(
      K key,
      @Nullable Entry<K, V> hit,
      Loads.AsyncFetcher<K, V> fetcher,
      Seat.Want want,
      Function<@Nullable Entry<K, V>, @Nullable T> present) {
    Call<T> call = new Call<>(hit == null ? copies.ofKey(key) : key, fetcher, want, present);
    if (hit == null) {
      call.attempt();
    } else {
      call.guarded(() -> call.complete(present.apply(hit)));
    }
    return call.result;
  }

  private final class Call<T> {
    final CompletableFuture<@Nullable T> result = new CompletableFuture<>();
    private final K key;
    private final Loads.AsyncFetcher<K, V> fetcher;
    private final Seat.Want want;
    private final Function<@Nullable Entry<K, V>, @Nullable T> present;

    /** Set by whichever comes first: the fetcher's answer, or the load's end by other means. */
    private final AtomicBoolean ending = new AtomicBoolean();

    /** The thread that is asking the fetcher, for as long as it is. */
    private volatile @Nullable Thread asking;

    /** Whether that thread leaves an answer that it gets at once to a worker. */
    private boolean storesOnWorker;

    Call(
        K key,
        Loads.AsyncFetcher<K, V> fetcher,
        Seat.Want want,
        Function<@Nullable Entry<K, V>, @Nullable T> present) {
      this.key = key;
      this.fetcher = fetcher;
      this.want = want;
      this.present = present;
    }

    void attempt() {
      guarded(
          () -> {
            storesOnWorker = storingMayBlock.getAsBoolean();
            loads.joinAsync(key, want, seated -> guarded(() -> take(seated.get())));
          });
    }

    private void take(Seat<K, V> seat) {
      Load<K, V> load = seat.load();
      if (!seat.leads() || load.done.isOpen()) {
        guarded(load::checkNotMine);
        loads.whenDoneOrGivenUp(load, result, () -> end(seat), seat::close);
        return;
      }
      asking = Thread.currentThread();
      loads.ask(load, fetcher, answer -> receive(seat, answer));
      asking = null;
      loads.whenDone(
          load,
          () -> {
            if (ending.compareAndSet(false, true)) {
              end(seat);
            }
          });
    }

    /** The leader answers before it completes, so that a listener's failure reaches its caller. */
    private void receive(Seat<K, V> seat, Supplier<Answer> answer) {
      boolean first = ending.compareAndSet(false, true);
      Runnable then = first ? () -> loads.whenDone(seat.load(), () -> end(seat)) : () -> {};
      if (backlog.isOverflowing()) {
        seat.load().forgo(); // Nobody waits for room, so leaving it unstored bounds the events.
      }
      if (asking == Thread.currentThread() && storesOnWorker) {
        giveOnWorker(answer, then);
      } else {
        give(answer.get(), then);
      }
    }

    private void give(Answer answer, Runnable then) {
      try {
        if (!answer.give(/* wait= */ false)) {
          giveOnWorker(() -> answer, then);
          return;
        }
      } catch (Throwable e) {
        result.completeExceptionally(e);
      }
      then.run();
    }

    private void giveOnWorker(Supplier<Answer> answer, Runnable then) {
      backlog.workers.executeUrgently(
          () -> {
            guarded(() -> answer.get().give());
            then.run();
          });
    }

    /** The seat is given up first, so that a caller who goes on finds no pin but its own. */
    private void end(Seat<K, V> seat) {
      if (!seat.mustRetry()) {
        guarded(() -> complete(presentAndLeave(seat)));
        return;
      }
      seat.close();
      if (!result.isDone()) {
        backlog.workers.executeUrgently(this::attempt); // Not on the interrupted thread.
      }
    }

    private @Nullable T presentAndLeave(Seat<K, V> seat) {
      try (seat) {
        return present.apply(loads.resultOf(seat.load(), want));
      }
    }

    private void complete(@Nullable T presented) {
      if (!result.complete(presented)
          && want == Seat.Want.LEASE
          && presented instanceof Lease<?, ?> unwanted) {
        unwanted.close();
      }
    }

    private void guarded(Runnable step) {
      try {
        step.run();
      } catch (Throwable e) {
        result.completeExceptionally(e);
      }
    }
  }
}
