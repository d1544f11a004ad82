package dev.holdfast.jcache;

import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Keeps what a series of steps throws, so that all of them run before the caller hears of it. */
public final class Failures {
  private static final int MAX_SUPPRESSED = 8;

  private @Nullable Throwable first;

  public void add(Throwable failure) {
    if (first == null) {
      first = failure;
    } else if (first != failure && first.getSuppressed().length < MAX_SUPPRESSED) {
      first.addSuppressed(failure);
    }
  }

  void run(Runnable step) {
    try {
      step.run();
    } catch (Throwable e) {
      add(e);
    }
  }

  public void throwFirst() {
    if (first instanceof Error error) {
      throw error;
    } else if (first != null) {
      throw first instanceof RuntimeException unchecked ? unchecked : new CacheException(first);
    }
  }
}
