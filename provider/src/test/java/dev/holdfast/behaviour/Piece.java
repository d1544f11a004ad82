package dev.holdfast.behaviour;

import java.util.List;
import javax.cache.CacheException;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CacheWriterException;
import javax.cache.processor.EntryProcessorException;

/** Each piece of user code that a cache calls. A {@link Probe} runs a test's code inside one. */
enum Piece {
  LOADER,
  BULK_LOADER,
  WRITER,
  BULK_WRITER,
  LISTENER,
  FILTER,
  PROCESSOR,
  EXPIRY_LISTENER,
  ASYNC_LISTENER,
  POLICY,
  WEIGHER,
  HASH_CODE,
  RELEASE_HOOK,
  RELEASE_LISTENER;

  static final String HOLDING = "dev.holdfast.behaviour.Piece#holding";

  static List<Piece> all() {
    return List.of(values());
  }

  /** Returns the pieces that run on their caller's thread while it holds or loads their key. */
  static List<Piece> holding() {
    return List.of(LOADER, BULK_LOADER, WRITER, BULK_WRITER, LISTENER, FILTER, PROCESSOR);
  }

  boolean loads() {
    return this == LOADER || this == BULK_LOADER;
  }

  /** Returns whether what it throws is logged, there being no caller to blame. */
  boolean isLogged() {
    return switch (this) {
      case EXPIRY_LISTENER, ASYNC_LISTENER, POLICY, RELEASE_HOOK, RELEASE_LISTENER -> true;
      default -> false;
    };
  }

  /** Returns what its exceptions are wrapped in, or null if they are not. */
  Class<? extends CacheException> wrapper() {
    return switch (this) {
      case LOADER, BULK_LOADER -> CacheLoaderException.class;
      case WRITER, BULK_WRITER -> CacheWriterException.class;
      case LISTENER, FILTER -> CacheEntryListenerException.class;
      case PROCESSOR -> EntryProcessorException.class;
      default -> null;
    };
  }
}
