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

  /** One call's change. A removal needs only the first method. */
  interface Write {
    void make();

    /** Removes what the change would outdate, where it is not known that the change stands. */
    default void invalidate() {
      make();
    }

    /**
     * Lets go of the arguments, if the change is still to be made once the caller has them back.
     */
    default void detach() {}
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

          // JCache holds no nulls, and keeping the old value would serve it stale.
          return value == null ? () -> keys.remove(cache) : new Put(cache, keys, value);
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
          return () -> keys.remove(cache);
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
        invocation -> invocation.cache(caches)::removeAll);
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
    if (transactions.enlist(write::make, write::invalidate)) {
      // The method's own transaction has ended by then, with what its flush did to the value.
      DeferringInterceptor.defer(call, thrown -> detach(write, thrown));
    } else {
      DeferringInterceptor.defer(call, thrown -> finish(write, thrown));
    }
    return result;
  }

  private void make(Write write) {
    if (transactions.enlist(write::make, write::invalidate)) {
      write.detach();
    } else {
      write.make();
    }
  }

  private static void detach(Write write, @Nullable Throwable thrown) {
    if (thrown == null) {
      write.detach();
    } else {
      Operation.writeDespite(thrown, write::detach);
    }
  }

  /** The method returned. If an interceptor then threw, its change may stand or be rolled back. */
  private static void finish(Write write, @Nullable Throwable thrown) {
    if (thrown == null) {
      write.make();
    } else {
      Operation.writeDespite(thrown, write::invalidate);
    }
  }
}
