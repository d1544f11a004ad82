package dev.holdfast.cdi.internal;

import jakarta.interceptor.InvocationContext;
import javax.cache.Cache;
import javax.cache.configuration.CompleteConfiguration;
import org.jspecify.annotations.Nullable;

/** What one annotated method does to its cache. It serves all calls, on any thread. */
interface Operation {

  /** Serves a call, proceeding to the method if need be. */
  @Nullable Object run(InvocationContext call) throws Exception;

  /** Writes to a cache on behalf of a failed call, whose own exception must reach the caller. */
  static void writeDespite(Throwable thrown, Runnable write) {
    try {
      write.run();
    } catch (RuntimeException failure) {
      thrown.addSuppressed(failure);
    }
  }

  /** Returns whether removing an entry would delete it from the system behind the cache too. */
  @SuppressWarnings("unchecked") // A class literal has no type arguments.
  static boolean writesThrough(Cache<Object, Object> cache) {
    return cache.getConfiguration(CompleteConfiguration.class).isWriteThrough();
  }
}
