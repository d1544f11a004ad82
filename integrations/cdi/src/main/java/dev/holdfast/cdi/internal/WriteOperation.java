package dev.holdfast.cdi.internal;

import jakarta.interceptor.InvocationContext;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResolver;
import org.jspecify.annotations.Nullable;

/**
 * {@link CachePut}, {@link CacheRemove} and {@link CacheRemoveAll}, which differ only in the write.
 */
record WriteOperation(
    Transactions transactions,
    CachedMethod<?> method,
    boolean afterInvocation,
    ExceptionFilter writeDespite,
    Function<Invocation<?>, Write> prepare)
    implements Operation {

  /** One call's change, and what to do instead when it is not known whether the change stands. */
  record Write(Runnable change, Runnable invalidation) {
    Write(Runnable removal) {
      this(removal, removal);
    }
  }

  static Operation put(
      Transactions transactions,
      CachedMethod<CachePut> method,
      KeyMaker maker,
      CacheResolver caches) {
    CachePut put = method.getCacheAnnotation();
    return new WriteOperation(
        transactions,
        method,
        put.afterInvocation(),
        ExceptionFilter.orNone(put.cacheFor(), put.noCacheFor()),
        invocation -> {
          Cache<Object, Object> cache = invocation.cache(caches);
          WriteKeys keys = new WriteKeys(maker, invocation, /* removes= */ false);
          Object value = invocation.value();
          Runnable removal = () -> keys.remove(cache);
          // JCache holds no nulls, and keeping the old value would serve it stale.
          return value == null
              ? new Write(removal)
              : new Write(() -> keys.put(cache, value), removal);
        });
  }

  static Operation remove(
      Transactions transactions,
      CachedMethod<CacheRemove> method,
      KeyMaker maker,
      CacheResolver caches) {
    CacheRemove remove = method.getCacheAnnotation();
    return new WriteOperation(
        transactions,
        method,
        remove.afterInvocation(),
        ExceptionFilter.orNone(remove.evictFor(), remove.noEvictFor()),
        invocation -> {
          Cache<Object, Object> cache = invocation.cache(caches);
          WriteKeys keys = new WriteKeys(maker, invocation, /* removes= */ true);
          return new Write(() -> keys.remove(cache));
        });
  }

  static Operation removeAll(
      Transactions transactions, CachedMethod<CacheRemoveAll> method, CacheResolver caches) {
    CacheRemoveAll removeAll = method.getCacheAnnotation();
    return new WriteOperation(
        transactions,
        method,
        removeAll.afterInvocation(),
        ExceptionFilter.orNone(removeAll.evictFor(), removeAll.noEvictFor()),
        invocation -> new Write(invocation.cache(caches)::removeAll));
  }

  @Override
  public @Nullable Object run(InvocationContext call) throws Exception {
    Write write = prepare.apply(new Invocation<>(method, call));
    if (!afterInvocation) {
      make(write);
      return call.proceed();
    }
    Object result;
    try {
      result = call.proceed();
    } catch (Exception | Error thrown) {
      if (writeDespite.matches(thrown)) {
        Operation.writeDespite(thrown, () -> make(write));
      }
      throw thrown;
    }
    if (!transactions.enlist(write.change, write.invalidation)) {
      DeferringInterceptor.defer(call, thrown -> finish(write, thrown));
    }
    return result;
  }

  private void make(Write write) {
    if (!transactions.enlist(write.change, write.invalidation)) {
      write.change.run();
    }
  }

  /** The method returned. If an interceptor then threw, its change may stand or be rolled back. */
  private static void finish(Write write, @Nullable Throwable thrown) {
    if (thrown == null) {
      write.change.run();
    } else {
      Operation.writeDespite(thrown, write.invalidation);
    }
  }
}
