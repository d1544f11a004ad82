package dev.holdfast.spring.boot.starter;

import dev.holdfast.Dialect;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.cache.Cache;
import javax.cache.integration.CacheLoaderException;
import javax.cache.processor.EntryProcessorException;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.cache.support.AbstractValueAdaptingCache;

/** One cache as Spring sees it. A cache that has been closed or destroyed is opened again. */
final class SpringCache extends AbstractValueAdaptingCache {
  private record Opened(
      HoldfastCache<Object, Object> cache,
      boolean isRemote,
      boolean writesThrough,
      Class<?> valueType) {}

  private final String name;
  private final Supplier<Cache<?, ?>> opener;
  private final Executor waiting;
  private final AtomicInteger clears = new AtomicInteger();
  private volatile Opened opened;

  SpringCache(
      String name, Supplier<Cache<?, ?>> opener, boolean allowNullValues, Executor waiting) {
    super(allowNullValues);
    this.name = name;
    this.opener = opener;
    this.waiting = waiting;
    this.opened = open(opener);
  }

  @SuppressWarnings("unchecked") // Class literals have no type arguments.
  private static Opened open(Supplier<Cache<?, ?>> opener) {
    HoldfastCache<Object, Object> cache = opener.get().unwrap(HoldfastCache.class);
    HoldfastConfiguration<?, ?> made = cache.getConfiguration(HoldfastConfiguration.class);
    return new Opened(
        cache,
        made.getRedis() != null,
        made.isWriteThrough() && made.getCacheWriterFactory() != null,
        made.getDialect() == Dialect.CAFFEINE ? Object.class : made.getValueType());
  }

  @Override
  public HoldfastCache<Object, Object> getNativeCache() {
    Opened current = opened;
    if (current.cache.isClosed()) {
      current = open(opener);
      opened = current;
    }
    return current.cache;
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  protected @Nullable Object lookup(Object key) {
    return getNativeCache().get(key);
  }

  @Override
  public <T> @Nullable T get(Object key, Callable<T> loader) {
    try {
      return userValue(getOrRun(key, missed -> load(missed, loader)));
    } catch (CacheLoaderException | EntryProcessorException failure) {
      throw failure.getCause() instanceof ValueRetrievalException own ? own : failure;
    }
  }

  /**
   * A writer hears of the method's result, as it does without {@code sync}. It would not hear of a
   * load.
   */
  private @Nullable Object getOrRun(Object key, Function<Object, @Nullable Object> method) {
    HoldfastCache<Object, Object> cache = getNativeCache();
    if (!opened.writesThrough) {
      return cache.get(key, method);
    }
    return cache.<@Nullable Object>invoke(
        key,
        (entry, arguments) -> {
          if (entry.exists()) {
            return entry.getValue();
          }
          int clearsBefore = clears.get();
          Object result = method.apply(key);
          if (result != null && clears.get() == clearsBefore) {
            entry.setValue(result);
          }
          return result;
        });
  }

  private @Nullable Object load(Object key, Callable<?> loader) {
    try {
      return storable(loader.call());
    } catch (Exception failure) {
      throw new ValueRetrievalException(key, loader, failure);
    }
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    if (opened.isRemote) {
      return CompletableFuture.supplyAsync(() -> get(key), waiting);
    }
    ValueWrapper found = get(key);
    return found == null ? null : CompletableFuture.completedFuture(found);
  }

  @Override
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> loader) {
    CompletableFuture<?> stored =
        opened.isRemote || opened.writesThrough
            ? CompletableFuture.supplyAsync(
                () -> getOrRun(key, missed -> start(key, loader).join()), waiting)
            : getNativeCache().getAsync(key, missed -> start(key, loader));
    return stored
        .<T>thenApply(this::userValue)
        .exceptionallyCompose(failure -> CompletableFuture.failedFuture(ownFailure(failure)));
  }

  /** Marks what the method throws, or its future fails with, for {@link #ownFailure} to find. */
  private <T> CompletableFuture<@Nullable Object> start(
      Object key, Supplier<CompletableFuture<T>> loader) {
    CompletableFuture<T> answer;
    try {
      answer = loader.get();
    } catch (RuntimeException thrown) {
      answer =
          CompletableFuture.failedFuture(
              thrown instanceof ThrowableWrapper wrapper ? wrapper.getOriginal() : thrown);
    }
    return answer.handle(
        (value, failure) -> {
          if (failure != null) {
            throw new ValueRetrievalException(key, loader::get, unwrap(failure));
          }
          return storable(value);
        });
  }

  private static Throwable ownFailure(Throwable failure) {
    Throwable cause = unwrap(failure);
    Throwable inner =
        (cause instanceof CacheLoaderException || cause instanceof EntryProcessorException)
                && cause.getCause() != null
            ? unwrap(cause.getCause())
            : cause;
    return inner instanceof ValueRetrievalException && inner.getCause() != null
        ? inner.getCause()
        : cause;
  }

  private static Throwable unwrap(Throwable failure) {
    return failure instanceof CompletionException && failure.getCause() != null
        ? failure.getCause()
        : failure;
  }

  @SuppressWarnings({
    "unchecked",
    "TypeParameterUnusedInFormals"
  }) // Spring leaves the type to the caller.
  private <T> @Nullable T userValue(@Nullable Object stored) {
    return (T) fromStoreValue(stored);
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    Object stored = storable(value);
    if (stored == null) {
      evict(key);
    } else {
      getNativeCache().put(key, stored);
    }
  }

  /** Returns null for a null that a cache with a {@code value-type} has no way to hold. */
  private @Nullable Object storable(@Nullable Object value) {
    Object stored = toStoreValue(value);
    return value != null || opened.valueType.isInstance(stored) ? stored : null;
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    Object stored = storable(value);
    ValueWrapper present = stored == null ? get(key) : null;
    while (stored != null && present == null && !getNativeCache().putIfAbsent(key, stored)) {
      present = get(key);
    }
    return present;
  }

  @Override
  public void evict(Object key) {
    getNativeCache().remove(key);
  }

  @Override
  public boolean evictIfPresent(Object key) {
    return getNativeCache().remove(key);
  }

  /** As in Spring's own JCache adapter, listeners and a writer hear of each entry. */
  @Override
  public void clear() {
    clears.incrementAndGet();
    getNativeCache().removeAll();
  }

  @Override
  public boolean invalidate() {
    boolean hadEntries = getNativeCache().size() > 0;
    clear();
    return hadEntries;
  }
}
