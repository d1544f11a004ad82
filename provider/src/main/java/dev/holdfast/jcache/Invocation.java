package dev.holdfast.jcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.RemovalCause;
import dev.holdfast.runtime.Interrupts;
import dev.holdfast.runtime.Log;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
import javax.cache.integration.CacheLoader;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.MutableEntry;
import org.jspecify.annotations.Nullable;

/**
 * One run of an entry processor on a claimed key. The processor works on this scratch entry, and
 * only its net effect goes down the write path afterwards.
 */
final class Invocation<K, V> implements MutableEntry<K, V> {
  private enum Effect {
    NONE,
    READ,
    LOAD,
    SET,
    REMOVE
  }

  /** What all runs in one cache work with. The loader is null unless misses go to it. */
  record Context<K, V>(
      String cacheName,
      Copies copies,
      Drafts<K, V> drafts,
      Writes<K, V> writes,
      Statistics statistics,
      ExpiryRules expiry,
      @Nullable CacheLoader<K, V> loader,
      LoaderCalls loaderCalls) {}

  private final Context<K, V> context;
  private final Slot<K, V> slot;
  private final K key;

  private Effect effect = Effect.NONE;

  /** Whether the processor has learnt if the entry exists, after which that may not change. */
  private boolean observed;

  /** Whether the key is known to exist in the cache or behind it, or was removed on purpose. */
  private boolean needsDelete;

  /** What the processor sees, and the cache's own copy if that is a new value. */
  private @Nullable V seen;

  private @Nullable V toStore;
  private @Nullable V loaded;
  private @Nullable K keyCopy;
  private @Nullable RuntimeException lostClaim;
  private boolean over;

  Invocation(Context<K, V> context, Slot<K, V> slot, K key) {
    this.context = context;
    this.slot = slot;
    this.key = key;
  }

  <T> @Nullable T run(EntryProcessor<K, V, T> processor, Object[] arguments) {
    try {
      T result = process(processor, arguments);
      apply(context.writes);
      return result;
    } finally {
      if (loaded != null) {
        slot.discard(loaded, RemovalCause.REMOVED);
      }
    }
  }

  private <T> @Nullable T process(EntryProcessor<K, V, T> processor, Object[] arguments) {
    try {
      return processor.process(this, arguments);
    } catch (Exception e) {
      Interrupts.keep(e);
      throw wrap(context.cacheName, e);
    } finally {
      over = true;
      context.statistics.countRead(slot.value() != null);
    }
  }

  static EntryProcessorException wrap(String cacheName, Exception cause) {
    return cause instanceof EntryProcessorException wrapped
        ? wrapped
        : new EntryProcessorException(Log.about(cacheName, "processing failed: " + cause), cause);
  }

  private void apply(Writes<K, V> writes) {
    if (lostClaim != null) {
      throw lostClaim;
    }
    switch (effect) {
      case NONE, READ -> {
        V found = slot.value();
        if (found != null && (effect == Effect.READ || context.expiry.countsEveryLook())) {
          slot.touch(context.expiry.access(key, found));
        }
      }
      case LOAD, SET -> {
        if (toStore != null) {
          store(toStore, writes);
        } else {
          writes.commit(slot, null); // The loader has disowned any expired value.
        }
      }
      case REMOVE -> {
        if (needsDelete) {
          writes.apply(slot, key, null);
        }
      }
    }
  }

  private void store(V value, Writes<K, V> writes) {
    Draft<K, V> draft =
        context.drafts.weighed(context.drafts.keyToStore(key), value, null, effect == Effect.LOAD);
    writes.writeThrough(slot, key, draft);
    if (observed && slot.value() == null) {
      slot.noteMiss();
    }
    if (value == loaded) {
      loaded = null; // From here on the write path answers for its release.
    }
    writes.conclude(slot, key, draft, writes.commit(slot, draft));
  }

  @Override
  public K getKey() {
    if (keyCopy == null) {
      keyCopy = context.copies.ofKey(key);
    }
    return keyCopy;
  }

  @Override
  public boolean exists() {
    observed = true;
    return effect == Effect.NONE ? slot.value() != null : seen != null;
  }

  @Override
  public @Nullable V getValue() {
    if (effect == Effect.NONE) {
      checkRunning();
      CacheLoader<K, V> loader = context.loader;
      if (slot.value() == null && loader != null && !observed) {
        shareLoadInFlight();
      }
      V stored = slot.value();
      if (stored != null) {
        seen = context.copies.of(stored);
        effect = Effect.READ;
      } else if (loader != null) {
        load(loader);
      }
      observed = true;
    }
    return seen;
  }

  /** The processor has seen nothing yet, so it may as well have started after that load. */
  private void shareLoadInFlight() {
    try {
      slot.yieldToLoad();
    } catch (RuntimeException e) {
      lostClaim = e;
      throw e;
    }
  }

  private void load(CacheLoader<K, V> loader) {
    try {
      seen = context.loaderCalls.call(() -> loader.load(context.copies.ofKey(key)));
      toStore = seen == null ? null : context.drafts.valueToStore(seen);
    } catch (Exception e) {
      seen = null;
      throw context.loaderCalls.failure(e);
    }
    loaded = toStore;
    effect = Effect.LOAD;
  }

  @Override
  public void setValue(V value) {
    checkRunning();
    toStore =
        context.drafts.valueToStore(requireNonNull(value, "value is null; call remove() instead"));
    seen = value;
    effect = Effect.SET;
  }

  /** Removing what this processor itself created leaves nothing to do. */
  @Override
  public void remove() {
    checkRunning();
    needsDelete |=
        effect == Effect.NONE || effect == Effect.LOAD || slot.value() != null || loaded != null;
    seen = null;
    toStore = null;
    effect = Effect.REMOVE;
  }

  private void checkRunning() {
    if (over) {
      throw new IllegalStateException(
          Log.about(
              context.cacheName,
              "a processor's entry cannot be used after the processor has returned"));
    }
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrap.as(this, type);
  }
}
