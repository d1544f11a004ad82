package dev.holdfast.cdi.internal;

import jakarta.interceptor.InvocationContext;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResolver;
import org.jspecify.annotations.Nullable;

/**
 * {@link CachePut}, {@link CacheRemove} and {@link CacheRemoveAll}, which differ only in the write.
 * The key is generated when the write is made, so a generator sees an id that the method assigned.
 */
record WriteOperation(
    CachedMethod<?> method,
    boolean afterInvocation,
    ExceptionFilter writeDespite,
    Consumer<Invocation<?>> write)
    implements Operation {

  static Operation put(
      CachedMethod<CachePut> method, CacheKeyGenerator keys, CacheResolver caches) {
    CachePut put = method.getCacheAnnotation();
    return new WriteOperation(
        method,
        put.afterInvocation(),
        ExceptionFilter.orNone(put.cacheFor(), put.noCacheFor()),
        invocation -> {
          Cache<Object, Object> cache = invocation.cache(caches);
          Object value = invocation.value();
          if (value == null) {
            // JCache holds no nulls, and keeping the old value would serve it stale.
            cache.remove(invocation.key(keys));
          } else {
            cache.put(invocation.key(keys), value);
          }
        });
  }

  static Operation remove(
      CachedMethod<CacheRemove> method, CacheKeyGenerator keys, CacheResolver caches) {
    CacheRemove remove = method.getCacheAnnotation();
    return new WriteOperation(
        method,
        remove.afterInvocation(),
        ExceptionFilter.orNone(remove.evictFor(), remove.noEvictFor()),
        invocation -> invocation.cache(caches).remove(invocation.key(keys)));
  }

  static Operation removeAll(CachedMethod<CacheRemoveAll> method, CacheResolver caches) {
    CacheRemoveAll removeAll = method.getCacheAnnotation();
    return new WriteOperation(
        method,
        removeAll.afterInvocation(),
        ExceptionFilter.orNone(removeAll.evictFor(), removeAll.noEvictFor()),
        invocation -> invocation.cache(caches).removeAll());
  }

  @Override
  public @Nullable Object run(InvocationContext call) throws Exception {
    Invocation<?> invocation = new Invocation<>(method, call);
    if (!afterInvocation) {
      write.accept(invocation);
      return call.proceed();
    }
    Object result;
    try {
      result = call.proceed();
    } catch (Exception | Error thrown) {
      finish(invocation, thrown);
      throw thrown;
    }
    DeferringInterceptor.defer(call, thrown -> finish(invocation, thrown));
    return result;
  }

  private void finish(Invocation<?> invocation, @Nullable Throwable thrown) {
    if (thrown == null) {
      write.accept(invocation);
    } else if (writeDespite.matches(thrown)) {
      Operation.writeDespite(thrown, () -> write.accept(invocation));
    }
  }
}
