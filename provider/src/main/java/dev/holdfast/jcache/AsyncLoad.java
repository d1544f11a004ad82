package dev.holdfast.jcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Fetched;
import dev.holdfast.Lease;
import dev.holdfast.core.Core;
import dev.holdfast.core.Entry;
import dev.holdfast.core.Headroom;
import dev.holdfast.core.Load;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code getAsync} or {@code fetchAsync}: the steps of {@link Loads#load}, with a
 * callback wherever those would wait.
 *
 * @param <T> what the caller gets, a value or a lease
 */
final class AsyncLoad<K, V, T> {
  /** The user's function. */
  interface Source<K, V> {
    CompletionStage<? extends @Nullable Fetched<? extends V>> start(K key);
  }

  private final Parts<K, V> parts;
  private final Core<K, V> core;
  private final Loads<K, V> loads;
  private final Source<K, V> source;
  private final boolean pin;
  private final Function<@Nullable Entry<K, V>, @Nullable T> present;
  private final CompletableFuture<@Nullable T> result = new CompletableFuture<>();

  /** Set by whichever comes first: the source's answer, or the load's end by other means. */
  private final AtomicBoolean ending = new AtomicBoolean();

  AsyncLoad(
      Parts<K, V> parts,
      Core<K, V> core,
      Loads<K, V> loads,
      Source<K, V> source,
      boolean pin,
      Function<@Nullable Entry<K, V>, @Nullable T> present) {
    this.parts = parts;
    this.core = core;
    this.loads = loads;
    this.source = source;
    this.pin = pin;
    this.present = present;
  }

  /** Carries on from the caller's first read, which found the given entry or none. */
  CompletableFuture<@Nullable T> start(K key, @Nullable Entry<K, V> hit) {
    if (hit == null) {
      K ownKey = parts.copies.of(key);
      guarded(() -> attempt(ownKey));
    } else {
      loads.refreshIfDue(hit, this::refresh);
      guarded(() -> complete(hit));
    }
    return result;
  }

  private void attempt(K key) {
    while (true) {
      Entry<K, V> entry = pin ? core.pin(key) : core.read(key);
      if (entry != null) {
        complete(entry);
        return;
      }
      Load.Share<K, V> share = loads.join(key, pin, false);
      if (share != null) {
        follow(share);
        return;
      }
      if (core.whenKeyIsFree(key, () -> guarded(() -> attempt(key)))) {
        return;
      }
    }
  }

  private void follow(Load.Share<K, V> share) {
    Load<K, V> load = share.load();
    load.whenDone(() -> endIfFirst(load, () -> {}));
    if (share.leads()) {
      ask(load, answer -> load.whenClaimable(() -> endIfFirst(load, answer)));
    } else {
      load.checkNotMine();
    }
  }

  /** The leader answers before it completes, so that a listener's failure reaches its caller. */
  private void endIfFirst(Load<K, V> load, Runnable answer) {
    if (!ending.compareAndSet(false, true)) {
      answer.run();
      return;
    }
    guarded(answer);
    load.whenDone(
        () -> {
          guarded(() -> complete(loads.resultOf(load, pin)));
          if (pin) {
            load.leave();
          }
        });
  }

  private void refresh(Load<K, V> load) {
    ask(load, parts.workers::execute);
  }

  /**
   * Starts the source, and passes the step that answers the load to the runner when it is known.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Runners catch what the answer throws.
  private void ask(Load<K, V> load, Consumer<Runnable> runner) {
    long started = parts.statistics.startLoad();
    CompletionStage<? extends @Nullable Fetched<? extends V>> stage;
    Headroom.enter(parts.statistics.counters);
    try {
      stage =
          requireNonNull(
              source.start(parts.copies.of(load.key())), "the function returned no future");
    } catch (Throwable e) {
      stage = CompletableFuture.failedFuture(e);
    } finally {
      Headroom.exit(parts.statistics.counters);
    }
    load.runsHere(false);
    stage.whenComplete(
        (fetched, failure) -> {
          parts.statistics.countLoad(started, failure == null);
          runner.accept(
              failure == null
                  ? () -> loads.answer(load, fetched)
                  : () -> loads.fail(load, causeOf(failure)));
        });
  }

  private static Throwable causeOf(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }

  private void complete(@Nullable Entry<K, V> entry) {
    T presented = present.apply(entry);
    if (!result.complete(presented) && pin && presented instanceof Lease<?, ?> unwanted) {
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
