package dev.holdfast.cdi.internal;

import jakarta.interceptor.InvocationContext;
import java.util.function.BiFunction;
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
    CacheResolver caches,
    boolean afterInvocation,
    ExceptionFilter writeDespite,
    BiFunction<Invocation<?>, Cache<Object, Object>, Write> prepare)
    implements Operation {

  static Operation put(
      Transactions transactions,
      CachedMethod<CachePut> method,
      KeyMaker maker,
      CacheResolver caches) {
    CachePut put = method.getCacheAnnotation();
    return new WriteOperation(
        transactions,
        method,
        caches,
        put.afterInvocation(),
        ExceptionFilter.orNone(put.cacheFor(), put.noCacheFor()),
        (invocation, cache) -> {
          WriteKeys keys = new WriteKeys(maker, invocation, /* removes= */ false);
          Object value = invocation.value();
          // JCache holds no nulls, and keeping the old value would serve it stale.
          return value == null
              ? new Write.Removal(cache, keys)
              : new Write.Put(cache, keys, maker, value);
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
        caches,
        remove.afterInvocation(),
        ExceptionFilter.orNone(remove.evictFor(), remove.noEvictFor()),
        (invocation, cache) ->
            new Write.Removal(cache, new WriteKeys(maker, invocation, /* removes= */ true)));
  }

  static Operation removeAll(
      Transactions transactions, CachedMethod<CacheRemoveAll> method, CacheResolver caches) {
    CacheRemoveAll removeAll = method.getCacheAnnotation();
    return new WriteOperation(
        transactions,
        method,
        caches,
        removeAll.afterInvocation(),
        ExceptionFilter.orNone(removeAll.evictFor(), removeAll.noEvictFor()),
        (invocation, cache) -> cache::removeAll);
  }

  @Override
  public @Nullable Object run(InvocationContext call) throws Exception {
    Invocation<?> invocation = new Invocation<>(method, call);
    Cache<Object, Object> cache = invocation.cache(caches);
    Write write = prepare.apply(invocation, cache);
    if (!afterInvocation) {
      begin(write, cache).finish(null);
      return call.proceed();
    }
    Object result;
    try {
      result = call.proceed();
    } catch (Exception | Error thrown) {
      if (writeDespite.matches(thrown)) {
        Operation.writeDespite(thrown, () -> begin(write, cache).finish(null));
      }
      throw thrown;
    }
    DeferringInterceptor.defer(call, begin(write, cache));
    return result;
  }

  /**
   * Ties the write to the transaction, and returns what is left to do when the call has ended. If
   * an interceptor has thrown by then, the method's change may stand or have been rolled back.
   */
  private DeferringInterceptor.Rest begin(Write write, Cache<Object, Object> cache) {
    if (Operation.writesThrough(cache)) {
      // Its writer must hear of a change once, in the caller's transaction, and of nothing else.
      return transactions.undoOnRollback(cache::clear)
          ? rest(write::make, cache::clear)
          : thrown -> {};
    }
    return transactions.enlist(write::make, write::invalidate)
        ? rest(write::detach, write::detach)
        : rest(write::make, write::invalidate);
  }

  private static DeferringInterceptor.Rest rest(Runnable ifReturned, Runnable ifThrown) {
    return thrown -> {
      if (thrown == null) {
        ifReturned.run();
      } else {
        Operation.writeDespite(thrown, ifThrown);
      }
    };
  }
}
