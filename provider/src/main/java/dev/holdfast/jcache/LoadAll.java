package dev.holdfast.jcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.runtime.BackgroundLoads;
import dev.holdfast.runtime.Latch;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListener;
import org.jspecify.annotations.Nullable;

/** One call of {@code loadAll}, which reports exactly one outcome. */
final class LoadAll implements BackgroundLoads.Job {
  private final Runnable work;
  private final @Nullable CompletionListener listener;
  private final LoaderCalls loaderCalls;

  /** Takes what loads the keys, and returns once their entries are visible. */
  LoadAll(Runnable work, @Nullable CompletionListener listener, LoaderCalls loaderCalls) {
    this.work = work;
    this.listener = listener;
    this.loaderCalls = loaderCalls;
  }

  @Override
  public @Nullable Latch run() {
    try {
      work.run();
    } catch (Throwable e) {
      drop(e instanceof Exception exception ? exception : new CacheLoaderException(e));
      return null;
    }
    if (listener != null) {
      listener.onCompletion();
    }
    return null;
  }

  @Override
  public void drop(@Nullable Exception cause) {
    if (listener != null) {
      listener.onException(cause);
    } else {
      loaderCalls.warn("loadAll failed", requireNonNull(cause));
    }
  }
}
