package dev.holdfast.jcache;

import dev.holdfast.runtime.Shutdown;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.BiConsumer;

/** Closes any number of caches together, so that they share one deadline for their threads. */
public final class Closing {
  private Closing() {}

  /** Closes those that are open. Each step runs whatever the others throw, which is passed on. */
  public static void closeAll(
      Collection<? extends AbstractCache<?, ?>> caches, BiConsumer<String, Throwable> onFailure) {
    List<AbstractCache<?, ?>> closing = new ArrayList<>();
    List<Shutdown.Work> background = new ArrayList<>();
    for (AbstractCache<?, ?> cache : caches) {
      if (cache.end()) {
        closing.add(cache);
        attempt(cache, cache.onClose, onFailure);
        cache.parts.listeners.wakeWriters();
        attempt(cache, cache::closeStore, onFailure);
        background.add(cache.parts.backgroundLoads);
        background.add(cache.parts.backlog.workers);
      }
    }
    try {
      Shutdown.finish(background);
    } finally {
      closing.forEach(cache -> cache.parts.resources.closeAll());
    }
  }

  private static void attempt(
      AbstractCache<?, ?> cache, Runnable step, BiConsumer<String, Throwable> onFailure) {
    try {
      step.run();
    } catch (Throwable e) {
      onFailure.accept(cache.getName(), e);
    }
  }
}
