package dev.holdfast.behaviour;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.integration.CompletionListenerFuture;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;

/** Each way in which JCache calls the loader. */
enum Load {
  GET,
  GET_ALL,
  LOAD_ALL,
  RELOAD_ALL,
  INVOKE,
  INVOKE_ALL;

  static final String READS = "dev.holdfast.behaviour.Load#reads";

  static List<Load> all() {
    return List.of(values());
  }

  /** Returns those that hand the value to their caller. */
  static List<Load> reads() {
    return List.of(GET, GET_ALL, INVOKE, INVOKE_ALL);
  }

  /** Returns those that do not hold the key against writers, as a processor does. */
  static List<Load> unclaimed() {
    return List.of(GET, GET_ALL, LOAD_ALL, RELOAD_ALL);
  }

  boolean returnsValue() {
    return reads().contains(this);
  }

  /** Loads the key and waits for the outcome, which is thrown as {@code get} would throw it. */
  <K, V> V run(Cache<K, V> cache, K key) {
    EntryProcessor<K, V, V> read = (entry, arguments) -> entry.getValue();
    try {
      return switch (this) {
        case GET -> cache.get(key);
        case GET_ALL -> cache.getAll(Set.of(key)).get(key);
        case INVOKE -> cache.invoke(key, read);
        case INVOKE_ALL -> Write.resultOf(cache.invokeAll(Set.of(key), read));
        case LOAD_ALL, RELOAD_ALL -> {
          loadAll(cache, Set.of(key), this == RELOAD_ALL);
          yield null;
        }
      };
    } catch (EntryProcessorException e) {
      throw e.getCause() instanceof CacheException cause ? cause : e;
    }
  }

  static <K> void loadAll(Cache<K, ?> cache, Set<K> keys, boolean replace) {
    CompletionListenerFuture outcome = new CompletionListenerFuture();
    cache.loadAll(keys, replace, outcome);
    try {
      outcome.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }
}
