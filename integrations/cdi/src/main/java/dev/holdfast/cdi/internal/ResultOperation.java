package dev.holdfast.cdi.internal;

import jakarta.interceptor.InvocationContext;
import javax.cache.Cache;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.GeneratedCacheKey;
import org.jspecify.annotations.Nullable;

/**
 * {@link CacheResult}: a get, the method, and a put, as the annotation's Javadoc has it. No claim
 * is held in between, so the method may use its own cache and key freely.
 */
final class ResultOperation implements Operation {
  private final CachedMethod<CacheResult> method;
  private final Transactions transactions;
  private final KeyMaker keys;
  private final CacheResolver results;
  private final @Nullable CacheResolver exceptions;
  private final ExceptionFilter cachedExceptions;
  private final boolean skipGet;

  ResultOperation(
      Transactions transactions,
      CachedMethod<CacheResult> method,
      KeyMaker keys,
      CacheResolver results,
      @Nullable CacheResolver exceptions) {
    CacheResult annotation = method.getCacheAnnotation();
    this.method = method;
    this.transactions = transactions;
    this.keys = keys;
    this.results = results;
    this.exceptions = exceptions;
    this.cachedExceptions =
        ExceptionFilter.orAnyException(
            annotation.cachedExceptions(), annotation.nonCachedExceptions());
    this.skipGet = annotation.skipGet();
  }

  @Override
  public @Nullable Object run(InvocationContext call) throws Exception {
    Invocation<CacheResult> invocation = new Invocation<>(method, call);
    Cache<Object, Object> cache = invocation.cache(results);
    GeneratedCacheKey key = keys.generate(invocation);
    if (!skipGet) {
      Object cached = cache.get(key);
      if (cached != null) {
        return cached;
      }
      rethrowCachedException(invocation, key);
    }

    KeyMaker.Fixed fixed = keys.fix(key);
    Object result;
    try {
      result = call.proceed();
    } catch (Exception | Error thrown) {
      CacheResolver resolver = exceptions;
      if (resolver != null && cachedExceptions.matches(thrown)) {
        Operation.writeDespite(thrown, () -> keep(invocation.cache(resolver), fixed, thrown));
      }
      throw thrown;
    }
    if (result != null) {
      keep(cache, fixed, result);
    } else if (skipGet) {
      // JCache holds no nulls, and what was cached before is no longer the method's answer.
      cache.remove(fixed.key());
    }
    return result;
  }

  private void keep(Cache<Object, Object> cache, KeyMaker.Fixed fixed, Object answer) {
    if (fixed.isIntact() && transactions.admitsResult(() -> forget(cache, fixed))) {
      cache.put(fixed.key(), answer);
    } else if (skipGet) {
      forget(cache, fixed);
    }
  }

  private static void forget(Cache<Object, Object> cache, KeyMaker.Fixed fixed) {
    if (fixed.isIntact() && !Operation.writesThrough(cache)) {
      cache.remove(fixed.key());
    } else {
      cache.clear();
    }
  }

  private void rethrowCachedException(Invocation<CacheResult> invocation, GeneratedCacheKey key)
      throws Exception {
    Object cached = exceptions == null ? null : invocation.cache(exceptions).get(key);
    if (cached instanceof Exception exception) {
      throw exception;
    }
    if (cached instanceof Error error) {
      throw error;
    }
  }
}
