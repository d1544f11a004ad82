package dev.holdfast.jcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.runtime.Log;
import dev.holdfast.runtime.Nesting;
import dev.holdfast.runtime.RepeatedWarning;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import javax.cache.integration.CacheLoaderException;
import org.jspecify.annotations.Nullable;

/** Counts and times the calls of a cache's loaders, and reports their failures. */
public final class LoaderCalls {
  private final String cacheName;
  private final Statistics statistics;
  private final RepeatedWarning warning;

  LoaderCalls(String cacheName, Statistics statistics) {
    this.cacheName = cacheName;
    this.statistics = statistics;
    this.warning = new RepeatedWarning(cacheName);
  }

  /** Calls a loader or fetcher. */
  public <T extends @Nullable Object> T call(Callable<T> load) throws Exception {
    long started = statistics.startLoad();
    boolean succeeded = false;
    Nesting.enter();
    try {
      T loaded = load.call();
      succeeded = true;
      return loaded;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw e;
    } finally {
      Nesting.exit();
      statistics.countLoad(started, succeeded);
    }
  }

  /** Calls a function that answers later, and passes on its answer or its failure. */
  @SuppressWarnings("FutureReturnValueIgnored") // The receiver reports what goes wrong in it.
  public <T extends @Nullable Object> void callAsync(
      Supplier<? extends @Nullable CompletionStage<? extends T>> load,
      Runnable whenAsked,
      BiConsumer<@Nullable T, @Nullable Throwable> receiver) {
    long started = statistics.startLoad();
    CompletionStage<? extends T> stage;
    Nesting.enter();
    try {
      stage = requireNonNull(load.get(), "the function returned no future");
    } catch (Throwable e) {
      stage = CompletableFuture.failedFuture(e);
    } finally {
      Nesting.exit();
    }
    whenAsked.run();
    stage.whenComplete(
        (answer, failure) -> {
          statistics.countLoad(started, failure == null);
          boolean wrapped = failure instanceof CompletionException && failure.getCause() != null;
          receiver.accept(answer, wrapped ? failure.getCause() : failure);
        });
  }

  /** Returns what a caller gets for a failed load, wrapped once. An error is thrown as it is. */
  public CacheLoaderException failure(Throwable cause) {
    if (cause instanceof Error error) {
      throw error;
    }
    return cause instanceof CacheLoaderException wrapped
        ? wrapped
        : new CacheLoaderException(Log.about(cacheName, "loading failed: " + cause), cause);
  }

  /** Logs a failure that no caller gets to hear of. A dead source gives a few lines a minute. */
  public void warn(String message, Throwable cause) {
    warning.log(message, cause);
  }
}
